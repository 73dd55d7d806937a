/* The line that names a table's columns, and the fields of the rows below it. */
#pragma once

#include "formats/clouds/columns.h"

typedef struct TableHeader {
    const char *rows, *first_point; /* the first line below the header, and the first that is a point */
    char delimiter;                 /* of the rows; a space stands for any run of blanks */
    Word names[MAX_COLUMNS];        /* for each column; empty where it has none */
    size_t count;
    int columns[MEANINGS]; /* or NO_COLUMN */
} TableHeader;

/* Looks through the clean text at a file's start for names of x, y and z, with numbers below them. */
bool header_find(const char *text, const char *end, TableHeader *header);

/* For a table with no header, whose rows are more than numbers between blanks. Finds the delimiter, and x, y
 * and z after any columns that are empty, or only name or count the rows. */
bool header_guess(const char *text, const char *end, TableHeader *header);

/* By a name such as "x", "Easting (m)" or "Points:0". MEANINGS if it is none that we use. */
Meaning column_meaning(Word name);
