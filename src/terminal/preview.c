#include "terminal/preview.h"
bool preview_print(Composer *composer, const Document *document, bool has_resolution, Error *error)
{
    return composer && document && has_resolution && error;
}
