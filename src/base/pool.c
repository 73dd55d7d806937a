#include "base/pool.h"

#include "base/clock.h"
#include "base/memory.h"

#include <locale.h>
#include <pthread.h>
#include <sched.h>

enum { STACK_SIZE = 1 << 20 };

/* How long a thread polls before it sleeps. Waking takes as long as a small phase of a frame, so this
 * trades a little CPU after the last job for no waiting between jobs. */
static const double POLL_SECONDS = 300e-6;

typedef struct Worker {
    Pool *pool;
    pthread_t thread;
    int number;
} Worker;

struct Pool {
    Worker workers[MAX_WORKERS];
    int size;
    locale_t locale; /* its creator's, so that numbers read the same on every worker */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_uint started;  /* jobs so far */
    atomic_uint finished; /* jobs that every worker has left */
    atomic_int busy;
    atomic_size_t next;
    size_t count, batch;
    Task *task; /* NULL ends the workers */
    void *job;
};

static void advance(Pool *pool, atomic_uint *counter)
{
    pthread_mutex_lock(&pool->lock);
    atomic_fetch_add(counter, 1);
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}

static void await(Pool *pool, const atomic_uint *counter, unsigned value)
{
    for (double until = clock_seconds() + POLL_SECONDS; clock_seconds() < until; sched_yield())
        if (atomic_load(counter) == value)
            return;
    pthread_mutex_lock(&pool->lock);
    while (atomic_load(counter) != value)
        pthread_cond_wait(&pool->changed, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

static void take_tasks(Pool *pool, int worker)
{
    for (size_t first; (first = atomic_fetch_add(&pool->next, pool->batch)) < pool->count;)
        pool->task(pool->job, first, MIN(first + pool->batch, pool->count), worker);
    if (atomic_fetch_sub(&pool->busy, 1) == 1)
        advance(pool, &pool->finished);
}

static void *work(void *argument)
{
    const Worker *worker = argument;
    uselocale(worker->pool->locale);
    for (unsigned job = 1;; job++) {
        await(worker->pool, &worker->pool->started, job);
        if (!worker->pool->task)
            return NULL;
        take_tasks(worker->pool, worker->number);
    }
}

Pool *pool_create(int workers)
{
    Pool *pool = memory_new(1, sizeof *pool);
    if (!pool)
        return NULL;
    pool->locale = uselocale((locale_t)0);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    for (pool->size = 1; pool->size < MIN(workers, MAX_WORKERS); pool->size++) {
        Worker *worker = &pool->workers[pool->size];
        *worker = (Worker){.pool = pool, .number = pool->size};
        if (pthread_create(&worker->thread, &attributes, work, worker) != 0)
            break;
    }
    pthread_attr_destroy(&attributes);
    return pool;
}

void pool_destroy(Pool *pool)
{
    if (!pool)
        return;
    pool->task = NULL;
    advance(pool, &pool->started);
    for (int i = 1; i < pool->size; i++)
        pthread_join(pool->workers[i].thread, NULL);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

int pool_size(const Pool *pool)
{
    return pool ? pool->size : 1;
}

void pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job)
{
    assert(batch > 0 || count == 0);
    if (pool_size(pool) == 1 || count <= batch) {
        for (size_t first = 0; first < count; first += batch)
            task(job, first, MIN(first + batch, count), 0);
        return;
    }
    assert(atomic_load(&pool->busy) == 0); /* no task may start a job on its own pool */
    pool->count = count;
    pool->batch = batch;
    pool->task = task;
    pool->job = job;
    atomic_store(&pool->next, 0);
    atomic_store(&pool->busy, pool->size);
    advance(pool, &pool->started);
    take_tasks(pool, 0);
    await(pool, &pool->finished, atomic_load(&pool->started));
}
