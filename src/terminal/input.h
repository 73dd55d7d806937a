/* What a terminal sends, cut into sequences (ECMA-48), and the keys and mouse actions that they mean. */
#pragma once

#include "app/viewer.h"

enum { MAX_PARAMETERS = 24 };

typedef enum SequenceKind {
    SEQUENCE_CHARACTER,
    SEQUENCE_CONTROL, /* ESC [ mark parameters final, or ESC O final */
    SEQUENCE_STRING,  /* ESC final text ESC \, where the final is P, _ or ] */
    SEQUENCE_PASTE,
    SEQUENCE_UNKNOWN,
} SequenceKind;

typedef struct Sequence {
    SequenceKind kind;
    char mark, final;
    int parameters[MAX_PARAMETERS], count;
    Path text; /* of a character, a string or a paste */
} Sequence;

/* Takes the first out of `input`. False if it is incomplete, unless `is_overdue`: an ESC that nothing has
 * followed for a while is the key. */
bool sequence_take(Bytes *input, bool is_overdue, Sequence *sequence);
bool sequence_is(const Sequence *sequence, char mark, char final);

/* 0 if it is no key. */
uint32_t sequence_key(const Sequence *sequence);
/* False if it is not the mouse. `unit` is the size in pixels of what the terminal counts in. */
bool sequence_mouse(const Sequence *sequence, Spot unit, Event *event);
