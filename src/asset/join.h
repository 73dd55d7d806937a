/* Several assets as one. It borrows their vertices and textures, so joining costs little whatever their size,
 * and the result may be painted without touching them. */
#pragma once

#include "asset/asset.h"

typedef struct Member {
    const Asset *asset; /* built; it must outlive the join */
    const char *name;   /* of a node above all of its own; NULL for no such node */
    Transform matrix;   /* of that node, after the change to the first member's unit */
    Range nodes;        /* set by the join: those that came from it */
} Member;

/* `joined` is to be freed even if false, which it is when memory runs out. */
bool asset_join(Asset *joined, Member *members, size_t count);

/* The matrix of the member's top node. */
Transform member_transform(const Member *member, const char *unit);
