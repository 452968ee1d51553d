/*
 * budget.c
 *	  The one accounted allocator.
 */
#include "postgres.h"

#ifndef WIN32
#include <sys/mman.h>
#include <unistd.h>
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

/*
 * Our large arrays are read at random, where small pages cost a TLB miss each.
 * The advice takes in whole pages: a mapping that it split could not be remapped.
 */
void
mr_prefer_huge_pages(void *pointer, Size bytes)
{
#ifdef MADV_HUGEPAGE
	Size lead;

	if (bytes < 2 * HUGE_PAGE)
		return;
	lead = (uintptr_t) pointer % (Size) sysconf(_SC_PAGESIZE);
	(void) madvise((char *) pointer - lead, bytes + lead, MADV_HUGEPAGE);
#endif
}

/* Under AddressSanitizer, a malloc block of its own that ends with the array shows every overrun.
 */
static Size
block_size(Size bytes)
{
#ifdef MR_ADDRESS_SANITIZER
	return MAXALIGN(bytes) + 2 * MR_KB;
#else
	return bytes + sizeof(Header) + MR_CACHE_LINE;
#endif
}

static char *
start_in(char *block)
{
#ifdef MR_ADDRESS_SANITIZER
	return block + 2 * MR_KB;
#else
	return block + (TYPEALIGN(MR_CACHE_LINE, block + sizeof(Header)) - (uintptr_t) block);
#endif
}

static void *
account_for(MrBudget *budget, char *block, Size bytes)
{
	char *start = start_in(block);

	((Header *) start)[-1] = (Header){budget, block, bytes};
	mr_charge(budget, (int64) bytes);
	mr_prefer_huge_pages(block, block_size(bytes));
	return start;
}

void *
mr_alloc(MrBudget *budget, Size bytes)
{
	return account_for(budget, MemoryContextAllocHuge(budget->context, block_size(bytes)), bytes);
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

/* A large block is remapped, not copied, so the old array and the new never both count. */
void *
mr_resize(MrBudget *budget, void *pointer, Size bytes)
{
	Header old;
	Size offset;
	char *block;

	if (pointer == NULL)
		return mr_alloc(budget, bytes);
	old = ((Header *) pointer)[-1];
	offset = (char *) pointer - (char *) old.block;
	block = repalloc_huge(old.block, block_size(bytes));
	if (start_in(block) != block + offset)
		memmove(start_in(block), block + offset, Min(bytes, old.bytes));
	mr_charge(old.budget, -(int64) old.bytes);
	return account_for(old.budget, block, bytes);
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
