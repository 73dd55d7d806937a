#pragma once

/* The cores that this process may use, by its affinity and its control groups' quotas. At least 1. */
int cores_available(void);

/* The tightest CPU quota, in cores rounded up, on the control groups listed in the file `membership`
 * (as /proc/self/cgroup) and mounted under `root`. INT_MAX where there is none. */
int cores_quota(const char *membership, const char *root);
