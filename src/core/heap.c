/*
 * heap.c
 *	  An indexed four-way max-heap.
 */
#include "postgres.h"

#include "core/heap.h"

#define ARITY 4

MrHeap
mr_heap_create(MrBudget *budget, uint32 item_count)
{
	MrHeap heap = {.key = mr_array(budget, uint64, item_count),
				   .item = mr_array(budget, uint32, item_count),
				   .position = mr_array(budget, uint32, item_count)};

	memset(heap.position, 0xff, item_count * sizeof(uint32));
	return heap;
}

void
mr_heap_free(MrHeap *heap)
{
	mr_free(heap->key);
	mr_free(heap->item);
	mr_free(heap->position);
}

void
mr_heap_clear(MrHeap *heap)
{
	while (heap->count > 0)
		heap->position[heap->item[--heap->count]] = MR_NONE;
}

static inline void
put(MrHeap *heap, uint32 at, uint32 item, uint64 key)
{
	heap->key[at] = key;
	heap->item[at] = item;
	heap->position[item] = at;
}

static void
sift_up(MrHeap *heap, uint32 at, uint32 item, uint64 key)
{
	while (at > 0 && heap->key[(at - 1) / ARITY] < key)
	{
		uint32 parent = (at - 1) / ARITY;

		put(heap, at, heap->item[parent], heap->key[parent]);
		at = parent;
	}
	put(heap, at, item, key);
}

static void
sift_down(MrHeap *heap, uint32 at, uint32 item, uint64 key)
{
	while (at * ARITY + 1 < heap->count)
	{
		uint32 largest = at * ARITY + 1;
		uint32 end = Min(largest + ARITY, heap->count);

		for (uint32 child = largest + 1; child < end; child++)
			largest = heap->key[child] > heap->key[largest] ? child : largest;
		if (heap->key[largest] <= key)
			break;
		put(heap, at, heap->item[largest], heap->key[largest]);
		at = largest;
	}
	put(heap, at, item, key);
}

void
mr_heap_set(MrHeap *heap, uint32 item, uint64 key)
{
	uint32 at = heap->position[item];

	if (at == MR_NONE)
		sift_up(heap, heap->count++, item, key);
	else if (key > heap->key[at])
		sift_up(heap, at, item, key);
	else
		sift_down(heap, at, item, key);
}

uint32
mr_heap_pop(MrHeap *heap)
{
	uint32 top = heap->item[0];

	if (--heap->count > 0)
		sift_down(heap, 0, heap->item[heap->count], heap->key[heap->count]);
	heap->position[top] = MR_NONE;
	return top;
}
