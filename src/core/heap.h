/*
 * heap.h
 *	  A max-heap of numbered items whose keys can change.
 *
 * PostgreSQL's binaryheap cannot find an item to re-key it, and compares
 * through a function pointer.
 */
#ifndef MR_HEAP_H
#define MR_HEAP_H

#include "core/edges.h"

typedef struct MrHeap
{
	uint32 count;
	uint64 *key;	  /* in heap order; [0] is the largest */
	uint32 *item;	  /* in heap order */
	uint32 *position; /* by item; MR_NONE if absent */
} MrHeap;

extern MrHeap mr_heap_create(MrBudget *budget, uint32 item_count);
extern void mr_heap_free(MrHeap *heap);
extern void mr_heap_clear(MrHeap *heap);

/* Adds the item, or changes its key. */
extern void mr_heap_set(MrHeap *heap, uint32 item, uint64 key);
extern uint32 mr_heap_pop(MrHeap *heap);

static inline bool
mr_heap_holds(const MrHeap *heap, uint32 item)
{
	return heap->position[item] != MR_NONE;
}

#endif
