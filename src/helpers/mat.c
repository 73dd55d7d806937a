/* trifill-mat: reads MATLAB's arrays with matio, for trifill-view. See formats/arrays/mat.c for what is sent.
 */
#include "helpers/answer.h"

#include <matio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DEEPEST_STRUCT = 4 };

static char type_of(enum matio_classes class)
{
    switch (class) {
    case MAT_C_DOUBLE:
    case MAT_C_SINGLE:
        return 'f';
    case MAT_C_INT8:
    case MAT_C_INT16:
    case MAT_C_INT32:
    case MAT_C_INT64:
        return 'i';
    case MAT_C_UINT8:
    case MAT_C_UINT16:
    case MAT_C_UINT32:
    case MAT_C_UINT64:
        return 'u';
    default:
        return '\0';
    }
}

/* A struct's fields count as arrays of their own. */
static void send_variable(matvar_t *variable, int depth)
{
    if (!variable || !variable->name || !variable->data || variable->rank < 2)
        return;
    if (variable->class_type == MAT_C_STRUCT && depth < DEEPEST_STRUCT &&
        variable->dims[0] * variable->dims[1] == 1)
        for (size_t i = 0; i < Mat_VarGetNumberOfFields(variable); i++)
            send_variable(Mat_VarGetStructFieldByIndex(variable, i, 0), depth + 1);
    bool usable = type_of(variable->class_type) && !variable->isComplex && variable->rank == 2;
    uint64_t shape[] = {usable ? (uint64_t)type_of(variable->class_type) : 0, (uint64_t)variable->data_size,
                        variable->dims[0], variable->dims[1]};
    send_bytes(shape, sizeof shape);
    send_bytes(variable->name, strlen(variable->name) + 1);
    send_bytes(variable->data, usable ? variable->nbytes : 0);
}

/* matio skips what it cannot read, and says so only here. */
static char complaint[MESSAGE_SIZE];

static void note_complaint(int level, const char *message)
{
    if (level <= MATIO_LOG_LEVEL_CRITICAL && !complaint[0])
        snprintf(complaint, sizeof complaint, "is a MATLAB file that is damaged or cut off: %s", message);
}

int main(void)
{
    begin_answer();
    struct stat status = {0};
    fstat(STDIN_FILENO, &status);
    allow_for((uint64_t)status.st_size, 1);
    Mat_LogInitFunc("trifill-mat", (void *)note_complaint); /* older versions lack its const */
    mat_t *file = Mat_Open("/dev/stdin", MAT_ACC_RDONLY);
    forbid_opening(); /* an HDF5 array may say that its numbers lie in another file */
    send_verdict(file ? "" : "cannot be read as a MATLAB file");
    for (matvar_t *variable; (variable = Mat_VarReadNext(file)) && !complaint[0]; Mat_VarFree(variable))
        send_variable(variable, 0);
    send_bytes("", 0);
    send_verdict(complaint);
    end_answer();
}
