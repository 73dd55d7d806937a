#include "terminal/pacing.h"

#include "base/memory.h"

#include <math.h>

/* What a frame in motion may take: 18 of them a second, at worst. */
static const double FRAME_SECONDS = 0.055;
static const double LEAST_SECONDS = 1.0 / 60;
static const double FIRST_RATE = 2e6;
/* An answer that is this late, or ten times as late as expected, is taken to be lost. */
static const double LOST_SECONDS = 3;

Pacing pacing_start(int window, double round_trip, double most_rate)
{
    return (Pacing){window, round_trip, MIN(FIRST_RATE, most_rate), most_rate};
}

void pacing_sent(Pacing *pacing, size_t bytes, double now)
{
    if (pacing->count >= pacing->window)
        pacing->count = 0;
    if (pacing->window > 0)
        pacing->flying[pacing->count++] = (SentFrame){now, bytes};
    pacing->free_at = now + MAX((double)bytes / pacing->rate, LEAST_SECONDS);
}

void pacing_answered(Pacing *pacing, double now)
{
    enum { TELLING_BYTES = 4000 };
    if (pacing->count == 0)
        return;
    SentFrame frame = pacing->flying[0];
    memmove(pacing->flying, pacing->flying + 1, (size_t)--pacing->count * sizeof frame);
    pacing->round_trip = MIN(pacing->round_trip, now - frame.when);
    /* The frame had the link to itself from when it was sent, or from when the one before was through. */
    double seconds = now - MAX(frame.when + pacing->round_trip, pacing->last_answer);
    double rate = (double)frame.bytes / MAX(seconds, 1e-3);
    /* A slower link is believed at once and a faster one by degrees, since answers may come in a bunch. */
    if (frame.bytes >= TELLING_BYTES || seconds > FRAME_SECONDS)
        pacing->rate = MIN(rate, pacing->rate * (frame.bytes > 20 * (size_t)TELLING_BYTES ? 4 : 1.25));
    pacing->rate = MIN(pacing->rate, pacing->most_rate);
    pacing->last_answer = now;
    if (pacing->count == 0 && pacing->most_rate == INFINITY)
        pacing->free_at = MIN(pacing->free_at, frame.when + LEAST_SECONDS);
}

double pacing_next(const Pacing *pacing, bool is_moving)
{
    /* As many as fill the link's length; a full frame waits until it is empty. */
    int room = is_moving ? MIN(2 + (int)(pacing->round_trip / FRAME_SECONDS), pacing->window) : 1;
    if (pacing->count == 0 || pacing->count < room)
        return pacing->free_at;
    SentFrame last = pacing->flying[pacing->count - 1];
    return last.when + MAX(LOST_SECONDS, 10 * (pacing->free_at - last.when));
}

double pacing_load(const Pacing *pacing, size_t bytes, double encoding_seconds)
{
    return MAX((double)bytes / pacing->rate, encoding_seconds) / FRAME_SECONDS;
}
