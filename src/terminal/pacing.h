/* When to send a frame, and how large, so that none waits in a queue. Each frame is followed by a question,
 * and its answer says that the frame has been shown. The link is taken to be a delay and a rate; the
 * terminal's own work counts toward the rate. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { MAX_IN_FLIGHT = 4 };

typedef struct SentFrame {
    double when;
    size_t bytes;
} SentFrame;

typedef struct Pacing {
    int window;             /* the most frames in flight; 0 if the terminal does not answer */
    double round_trip;      /* the least that was seen */
    double rate, most_rate; /* bytes a second */
    SentFrame flying[MAX_IN_FLIGHT];
    int count;
    double last_answer, free_at; /* the second is when the last frame should have left the link */
} Pacing;

Pacing pacing_start(int window, double round_trip, double most_rate);
void pacing_sent(Pacing *pacing, size_t bytes, double now);
void pacing_answered(Pacing *pacing, double now);
/* When the next may go, unless an answer comes first. */
double pacing_next(const Pacing *pacing, bool is_moving);
/* How a frame in motion of this size compares with what the link carries in a frame's time. */
double pacing_load(const Pacing *pacing, size_t bytes, double encoding_seconds);
