/* Worker threads. The caller is worker 0, so a pool of one starts no thread.
 * A pool runs one job at a time. A task that needs one passes NULL, which stands for the caller alone. */
#pragma once

#include <stddef.h>

enum { MAX_WORKERS = 256 };

typedef struct Pool Pool;

/* Does items first..end-1 of a job. No two tasks run at once with the same `worker`. */
typedef void Task(void *job, size_t first, size_t end, int worker);

/* NULL when memory runs out. Has fewer workers than asked for if the system refuses more threads. */
Pool *pool_create(int workers);
void pool_destroy(Pool *pool);
int pool_size(const Pool *pool);

/* Only one thread at a time may call this for a pool. Hands out `count` items in order, `batch` at a time,
 * and returns when all are done. */
void pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job);
