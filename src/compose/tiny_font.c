#include "compose/tiny_font.h"

/* From ' ' to '_'. Each octal digit is a row, from the top. */
static const uint16_t GLYPHS[] = {
    000000, 022202, 055000, 057575, 036236, 051245, 025253, 022000, 012221, 042224, 052500, 002720, 000024,
    000700, 000002, 011244, 075557, 026227, 071747, 071317, 055711, 074717, 074757, 071122, 075757, 075717,
    002020, 002024, 012421, 007070, 042124, 061202, 075743, 025755, 065656, 034443, 065556, 074647, 074644,
    034553, 055755, 072227, 011152, 055655, 044447, 057755, 065555, 025552, 065644, 025573, 065655, 034216,
    072222, 055557, 055552, 055775, 055255, 055222, 071247, 032223, 044211, 062226, 025000, 000007,
};

bool tiny_font_dot(uint32_t character, int column, int row)
{
    if (character >= 'a' && character <= 'z')
        character -= 'a' - 'A';
    if (character < ' ' || character > '_')
        character = '?';
    return GLYPHS[character - ' '] >> ((TINY_ROWS - row) * TINY_COLUMNS - 1 - column) & 1;
}
