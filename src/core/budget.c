/*
 * budget.c
 *	  The one accounted allocator.
 */
#include "postgres.h"

#ifndef WIN32
#include <sys/mman.h>
#endif

#include "miscadmin.h"
#include "utils/memutils.h"

#include "core/budget.h"
#include "core/compat.h"

#define HUGE_PAGE (2 * MR_MB)

/* Stands just before every allocation. */
typedef struct Header
{
	MrBudget *budget;
	void *block;
	Size bytes;
} Header;

int mr_max_memory = 2 * 1024 * 1024;

MrBudget *
mr_budget_create(MemoryContext parent, int64 limit)
{
	MemoryContext context = AllocSetContextCreate(parent, "mrapprox", ALLOCSET_SMALL_SIZES);
	MrBudget *budget = MemoryContextAllocZero(context, sizeof(MrBudget));

	budget->context = context;
	budget->limit = limit;
	return budget;
}

int64
mr_room(const MrBudget *budget)
{
	return Max(budget->limit - budget->used - MR_RESERVED_BYTES, 0);
}

void
mr_charge(MrBudget *budget, int64 bytes)
{
	budget->used += bytes;
	budget->peak = Max(budget->peak, budget->used);
}

/* Our large arrays are read at random, where small pages cost a TLB miss each. */
void
mr_prefer_huge_pages(void *pointer, Size bytes)
{
#ifdef MADV_HUGEPAGE
	Size lead = TYPEALIGN(HUGE_PAGE, pointer) - (uintptr_t) pointer;

	if (bytes >= lead + HUGE_PAGE)
		(void) madvise((char *) pointer + lead, TYPEALIGN_DOWN(HUGE_PAGE, bytes - lead),
					   MADV_HUGEPAGE);
#endif
}

void *
mr_alloc(MrBudget *budget, Size bytes)
{
#ifdef MR_ADDRESS_SANITIZER
	/* A malloc block of its own, ending where the array ends, shows every overrun. */
	char *block = MemoryContextAllocHuge(budget->context, MAXALIGN(bytes) + 2 * MR_KB);
	char *start = block + 2 * MR_KB;
#else
	char *block = MemoryContextAllocHuge(budget->context, bytes + sizeof(Header) + MR_CACHE_LINE);
	char *start = block + (TYPEALIGN(MR_CACHE_LINE, block + sizeof(Header)) - (uintptr_t) block);
#endif

	((Header *) start)[-1] = (Header){budget, block, bytes};
	mr_charge(budget, (int64) bytes);
	mr_prefer_huge_pages(start, bytes);
	return start;
}

void *
mr_alloc0(MrBudget *budget, Size bytes)
{
	char *start = mr_alloc(budget, bytes);

	/* Touching a gigabyte of new pages takes long enough to need a way out. */
	for (Size done = 0; done < bytes; done += 16 * MR_MB)
	{
		CHECK_FOR_INTERRUPTS();
		memset(start + done, 0, Min(bytes - done, (Size) (16 * MR_MB)));
	}
	return start;
}

void *
mr_resize(MrBudget *budget, void *pointer, Size bytes)
{
	void *moved = mr_alloc(budget, bytes);

	if (pointer != NULL)
		memcpy(moved, pointer, Min(bytes, ((Header *) pointer)[-1].bytes));
	mr_free(pointer);
	return moved;
}

void
mr_free(void *pointer)
{
	Header *header;

	if (pointer == NULL)
		return;
	header = (Header *) pointer - 1;
	header->budget->used -= (int64) header->bytes;
	pfree(header->block);
}
