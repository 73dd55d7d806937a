#include "base/cores.h"

#include "base/memory.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

/* The number at position `word` of a one-line file; 0 for no file, or for "max". */
static long read_number(const char *folder, const char *name, int word)
{
    char path[2 * PATH_MAX];
    char line[64] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    if (!file)
        return 0;
    const char *at = fgets(line, sizeof line, file);
    fclose(file);
    if (at && word == 1)
        at = strchr(at, ' ');
    return at ? strtol(at, NULL, 10) : 0;
}

static int group_quota(const char *folder)
{
    /* Version 2 of control groups has the first file of each pair, version 1 the second. */
    long quota = read_number(folder, "cpu.max", 0) + read_number(folder, "cpu.cfs_quota_us", 0);
    long period = read_number(folder, "cpu.max", 1) + read_number(folder, "cpu.cfs_period_us", 0);
    return quota > 0 && period > 0 ? (int)MIN((quota - 1) / period + 1, INT_MAX) : INT_MAX;
}

int cores_quota(const char *membership, const char *root)
{
    FILE *file = fopen(membership, "r");
    if (!file)
        return INT_MAX;
    int cores = INT_MAX;
    char line[PATH_MAX / 2];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        const char *group = strchr(line, '/');
        bool unified = strncmp(line, "0::", 3) == 0;
        if (!group || !(unified || strstr(line, "cpu:") || strstr(line, ":cpu,")))
            continue;
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s%s%s/", root, unified ? "" : "/cpu", group);
        /* A group is bound by those above it too. */
        for (char *slash; (slash = strrchr(folder + strlen(root), '/'));) {
            *slash = '\0';
            int quota = group_quota(folder);
            cores = MIN(cores, quota);
        }
    }
    fclose(file);
    return cores;
}

int cores_available(void)
{
    int cores = (int)sysconf(_SC_NPROCESSORS_ONLN);
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        cores = CPU_COUNT(&allowed);
#endif
    int quota = cores_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    return CLAMP(cores, 1, quota);
}
