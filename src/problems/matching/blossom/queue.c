/*
 * queue.c
 *	  Takes the next event from the radix heap.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/matching/blossom/queue.h"

void
mr_queue_reset(MrEventQueue *queue)
{
	queue->now = 0;
	queue->used[0] = queue->used[1] = 0;
	for (uint32 item = 0; item < queue->item_count; item++)
		queue->event[item].time = MR_NEVER;
}

/* Moves on to the earliest time in a bucket, whose items then all belong in lower ones. */
static void
spread_bucket(MrEventQueue *queue, uint32 ring)
{
	const MrEvent *event = queue->event;
	MrDual earliest = MR_NEVER;
	uint32 next;

	for (uint32 item = event[ring].after; item != ring; item = event[item].after)
	{
		CHECK_FOR_INTERRUPTS();
		earliest = Min(earliest, event[item].time);
	}
	for (uint32 item = event[ring].after; item != ring; item = next)
	{
		CHECK_FOR_INTERRUPTS();
		queue->now = earliest;
		next = event[item].after;
		mr_queue_file(queue, item, false);
	}
}

uint32
mr_queue_pop(MrEventQueue *queue)
{
	for (;;)
	{
		int word = queue->used[0] == 0;
		int bucket = 64 * word + pg_rightmost_one_pos64(queue->used[word]);
		uint32 ring = queue->item_count + bucket;
		uint32 first = queue->event[ring].after;

		if (bucket == 0 && first != ring)
		{
			mr_queue_set(queue, first, MR_NEVER, false);
			return first;
		}
		queue->used[word] &= queue->used[word] - 1;
		spread_bucket(queue, ring);
	}
}
