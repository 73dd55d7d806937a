/* Getting from a file to the model that it is, or that it holds. */
#pragma once

#include "formats/common/reader.h"
#include "formats/sniff.h"

enum { MAX_WRAPPERS = 4 };

/* Starts zeroed. */
typedef struct Wrappers {
    Archive archives[MAX_WRAPPERS];
    Path names[MAX_WRAPPERS];
    int count;
} Wrappers;

/* Replaces the reader's source by the model in it, if it is an archive, and sets its archive and folder.
 * For 3MF and NPZ the archive is the model. The wrappers must outlive the reader, and be closed even if
 * false. */
bool unpack_model(Reader *reader, Wrappers *wrappers, Format *format);
void wrappers_close(Wrappers *wrappers);
