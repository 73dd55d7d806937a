#include "base/names.h"

const char *names_get(const Names *names, size_t number)
{
    assert(number < names_count(names));
    return names->text.items + names->starts.items[number];
}

/* The slot that holds the name, or the free one where it belongs. */
static uint32_t *find_slot(const Names *names, const char *name)
{
    uint32_t hash = 2166136261u; /* FNV-1a */
    for (const char *at = name; *at; at++)
        hash = (hash ^ (uint8_t)*at) * 16777619u;
    for (;; hash++) {
        uint32_t *slot = &names->slots.items[hash % names->slots.count];
        if (*slot == NO_INDEX || strcmp(names_get(names, *slot), name) == 0)
            return slot;
    }
}

uint32_t names_find(const Names *names, const char *name)
{
    return names->slots.count > 0 ? *find_slot(names, name) : NO_INDEX;
}

static bool make_room(Names *names)
{
    size_t count = names_count(names);
    if (2 * count < names->slots.count)
        return true;
    if (!ARRAY_RESIZE(names->slots, 4 * count + 15))
        return false;
    memset(names->slots.items, 0xff, names->slots.count * sizeof *names->slots.items);
    for (uint32_t number = 0; number < count; number++)
        *find_slot(names, names_get(names, number)) = number;
    return true;
}

bool names_append(Names *names, const char *name)
{
    size_t start = names->text.count;
    size_t size = strlen(name) + 1;
    return ARRAY_APPEND(names->text, name, size) && ARRAY_PUSH(names->starts, start);
}

uint32_t names_add(Names *names, const char *name)
{
    if (!make_room(names))
        return NO_INDEX;
    uint32_t *slot = find_slot(names, name);
    if (*slot == NO_INDEX && names_append(names, name))
        *slot = (uint32_t)names_count(names) - 1;
    return *slot;
}

void names_free(Names *names)
{
    ARRAY_FREE(names->text);
    ARRAY_FREE(names->starts);
    ARRAY_FREE(names->slots);
}
