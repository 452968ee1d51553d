/*
 * queue.h
 *	  The vertices in the order of their next events.
 *
 * A radix heap (Ahuja, Mehlhorn, Orlin and Tarjan, 1990): time never runs back, so
 * an item is filed under the highest bit in which its time differs from now.  Events
 * that are due now are served in turn, which keeps trees shallow where weights tie.
 */
#ifndef MR_BLOSSOM_QUEUE_H
#define MR_BLOSSOM_QUEUE_H

#include "port/pg_bitutils.h"

#include "core/edges.h"
#include "engine/summaries/wire/blossom_duals.h"

#define MR_NEVER ((MrDual) 1 << 126)
#define MR_QUEUE_BUCKETS 128

typedef struct MrEvent
{
	MrDual time; /* MR_NEVER if it is not queued */
	uint32 before;
	uint32 after;
} MrEvent;

/* Each bucket is a ring through an entry of its own, which follows those of the items. */
typedef struct MrEventQueue
{
	MrDual now;
	MrEvent *event;
	uint32 item_count;
	uint64 used[2]; /* bit set of the buckets whose rings are set up; these may be empty */
} MrEventQueue;

static inline int
mr_queue_bucket(const MrEventQueue *queue, MrDual time)
{
	MrDual difference = time ^ queue->now;
	uint64 high = (uint64) (difference >> 64);

	if (high != 0)
		return 65 + pg_leftmost_one_pos64(high);
	return difference == 0 ? 0 : 1 + pg_leftmost_one_pos64((uint64) difference);
}

static inline void
mr_queue_file(MrEventQueue *queue, uint32 item, bool goes_first)
{
	MrEvent *event = queue->event;
	int bucket = mr_queue_bucket(queue, event[item].time);
	uint64 bit = (uint64) 1 << (bucket % 64);
	uint32 ring = queue->item_count + bucket;
	uint32 before;

	if ((queue->used[bucket / 64] & bit) == 0)
	{
		queue->used[bucket / 64] |= bit;
		event[ring].before = event[ring].after = ring;
	}
	before = goes_first ? ring : event[ring].before;
	event[item].before = before;
	event[item].after = event[before].after;
	event[event[before].after].before = item;
	event[before].after = item;
}

/* Adds, moves or, with MR_NEVER, removes an item. */
static inline void
mr_queue_set(MrEventQueue *queue, uint32 item, MrDual time, bool goes_first)
{
	MrEvent *event = &queue->event[item];

	Assert(time >= queue->now);
	if (event->time != MR_NEVER)
	{
		queue->event[event->before].after = event->after;
		queue->event[event->after].before = event->before;
	}
	event->time = time;
	if (time != MR_NEVER)
		mr_queue_file(queue, item, goes_first);
}

/* Empties the queue, and sets the time to 0. */
extern void mr_queue_reset(MrEventQueue *queue);

/* Removes the next item, and moves the time on to its own.  There must be one. */
extern uint32 mr_queue_pop(MrEventQueue *queue);

#endif
