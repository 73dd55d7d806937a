#include "app/files/watch.h"

#include <sys/stat.h>

static const double LOOK_SECONDS = 0.2;

static uint64_t digest_of(const char *file)
{
    struct stat status;
    if (stat(file, &status) != 0)
        return 0;
#ifdef __APPLE__
    struct timespec changed = status.st_ctimespec;
#else
    struct timespec changed = status.st_ctim;
#endif
    uint64_t facts[] = {status.st_ino, (uint64_t)status.st_size, (uint64_t)changed.tv_sec,
                        (uint64_t)changed.tv_nsec};
    uint64_t digest = 0;
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        digest = (digest ^ digest >> 29 ^ facts[i]) * 0x9e3779b97f4a7c15u;
    return digest;
}

static uint64_t digest_all(const Watch *watch)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < names_count(&watch->files); i++)
        sum += digest_of(names_get(&watch->files, i));
    return sum;
}

void watch_mark(Watch *watch)
{
    watch->loaded = watch->seen = digest_all(watch);
}

void watch_add(Watch *watch, const char *file)
{
    size_t known = names_count(&watch->files);
    if (names_add(&watch->files, file) == known)
        watch->loaded += digest_of(file);
}

bool watch_is_due(Watch *watch, double now)
{
    if (now < watch->next_look)
        return false;
    watch->next_look = now + LOOK_SECONDS;
    uint64_t before = watch->seen;
    watch->seen = digest_all(watch);
    return watch->seen != watch->loaded && watch->seen == before;
}

void watch_free(Watch *watch)
{
    names_free(&watch->files);
    *watch = (Watch){0};
}
