/*
 * budget.h
 *	  The one accounted allocator.
 *
 * The budget measures and does not refuse: callers size their work from
 * mr_room() beforehand, so that a call never fails half way for memory.
 */
#ifndef MR_BUDGET_H
#define MR_BUDGET_H

#define MR_KB ((int64) 1024)
#define MR_MB (MR_KB * MR_KB)

/* Held back from every plan, for batches, file buffers and the like. */
#define MR_RESERVED_BYTES (256 * MR_KB)

typedef struct MrBudget
{
	MemoryContext context;
	int64 limit;
	int64 used;
	int64 peak;
} MrBudget;

/* mrapprox.max_memory, in kB */
extern int mr_max_memory;

/* Lives in its own context, so deleting that context frees everything. */
extern MrBudget *mr_budget_create(MemoryContext parent, int64 limit);
extern int64 mr_room(const MrBudget *budget);

/* Accounts for memory that PostgreSQL allocates on our behalf; negative to release. */
extern void mr_charge(MrBudget *budget, int64 bytes);

extern void *mr_alloc(MrBudget *budget, Size bytes);
extern void *mr_alloc0(MrBudget *budget, Size bytes);
extern void *mr_resize(MrBudget *budget, void *pointer, Size bytes);
extern void mr_free(void *pointer);
extern void mr_prefer_huge_pages(void *pointer, Size bytes);

#define mr_array(budget, type, count) ((type *) mr_alloc(budget, sizeof(type) * (Size) (count)))
#define mr_array0(budget, type, count) ((type *) mr_alloc0(budget, sizeof(type) * (Size) (count)))
#define mr_resize_array(budget, pointer, type, count)                                              \
	((type *) mr_resize(budget, pointer, sizeof(type) * (Size) (count)))

#endif
