/* What all point formats come down to: a row of numbers for each point, and what its columns mean. */
#pragma once

#include "formats/common/blocks.h"
#include "formats/common/text.h"

enum { MAX_COLUMNS = 512, NO_COLUMN = -1 };

typedef enum Meaning {
    COLUMN_X,
    COLUMN_Y,
    COLUMN_Z,
    COLUMN_RED,
    COLUMN_GREEN,
    COLUMN_BLUE,
    COLUMN_NX,
    COLUMN_NY,
    COLUMN_NZ,
    COLUMN_INTENSITY,
    COLUMN_PACKED_COLOR, /* 0xRRGGBB, as a whole number or as the bits of a float */
    COLUMN_FIELD,        /* the one that the user wants to colour by, which may have another meaning too */
    MEANINGS,
} Meaning;

typedef struct Cloud Cloud;
struct Cloud {
    Reader *reader;
    int columns[MEANINGS]; /* or NO_COLUMN */
    size_t width;          /* how many numbers a row needs */
    /* For a binary format: fills a row, on any thread. */
    void (*decode)(const Cloud *cloud, const char *record, double *row);
    const void *format;
    size_t record_size;
    char delimiter;        /* of a table that is read field by field; or 0 for lines of numbers */
    bool color_is_float;   /* the packed colour is the bits of a float, and no whole number */
    bool gaps_are_planned; /* a point that is not a number is no fault */
    double promised;       /* the sum of the lines that hold only a count */
    uint64_t rows;
    Flaw bad_lines, decimal_commas;
};

Cloud cloud_start(Reader *reader);
void cloud_set_column(Cloud *cloud, Meaning meaning, int column);

/* Lists the intensity as a field, for a format whose columns have no names. */
void cloud_offer_intensity(Cloud *cloud);

/* A line's numbers; returns how many. */
size_t cloud_scan_line(const Cloud *cloud, const char *line, double *row, size_t most, bool *decimal_commas);
bool cloud_read_text(Cloud *cloud, uint64_t offset);
bool cloud_read_records(Cloud *cloud, uint64_t offset, uint64_t count);
/* For a row that is at hand. False when memory runs out. */
bool cloud_add_row(const Cloud *cloud, const double *row, Mesh *mesh);
/* Brings colours into range, or makes greys of the intensities. */
void cloud_finish(const Cloud *cloud);
