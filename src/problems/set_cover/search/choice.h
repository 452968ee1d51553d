/*
 * choice.h
 *	  A choice of a kernel's sets that a local search changes one set at a time.
 */
#ifndef MR_COVER_CHOICE_H
#define MR_COVER_CHOICE_H

#include "core/heap.h"
#include "problems/set_cover/kernel/kernel.h"

typedef struct MrChoiceSet
{
	int64 score; /* the urgency that it alone covers if chosen, or that it would cover if not */
	float cheapness;
	uint32 moved_at;
} MrChoiceSet;

typedef struct MrChoiceElement
{
	int64 urgency;
	uint32 covering;
	uint32 covered_by; /* exclusive or of those sets; while there are none, its place in open[] */
} MrChoiceElement;

typedef struct MrChoice
{
	MrCoverKernel *kernel;
	MrSteps steps;
	uint32 move; /* counted by the search */

	/* The search fills in the costs and the urgencies before mr_choice_begin. */
	int64 *set_cost;
	MrChoiceSet *sets;
	MrChoiceElement *elements;

	MrHeap chosen; /* on top, the least missed for its cost; of equals, the longest unmoved */
	int64 cost;
	uint32 *open;
	uint32 open_count;

	/* The sets that may differ from the kernel's own choice. */
	uint32 *changed;
	uint32 changed_count;
	bool *is_changed;
} MrChoice;

#define MR_CHOICE_SET_BYTES                                                                        \
	(sizeof(int64) + sizeof(MrChoiceSet) + sizeof(uint64) + 3 * sizeof(uint32) + sizeof(bool))
#define MR_CHOICE_ELEMENT_BYTES (sizeof(MrChoiceElement) + sizeof(uint32))

extern MrChoice mr_choice_create(MrCoverKernel *kernel, MrSteps steps);
extern void mr_choice_free(MrChoice *choice);

/* Starts from the kernel's own choice. */
extern void mr_choice_begin(MrChoice *choice);

/* Makes this the kernel's own choice. */
extern void mr_choice_save(MrChoice *choice);

/* Goes back to the kernel's own choice. */
extern void mr_choice_restore(MrChoice *choice);

extern void mr_choice_add(MrChoice *choice, uint32 set);
extern void mr_choice_drop(MrChoice *choice, uint32 set);

/* The least missed set other than "spared", unless that is the only one. */
extern uint32 mr_least_missed(const MrChoice *choice, uint32 spared);

/* The open element's best set among those that have rested for "tenure" moves; or MR_NONE. */
extern uint32 mr_best_set_for(MrChoice *choice, uint32 element, uint32 tenure);

/* For an open element. */
static inline void
mr_add_to_scores(MrChoice *choice, uint32 element, int64 change)
{
	const MrGraph *elements = &choice->kernel->elements;
	MrChoiceSet *sets = choice->sets;

	mr_foreach_arc (arc, elements, element)
		sets[elements->neighbor[arc]].score += change;
	choice->steps.left -= 4 + mr_degree(elements, element);
}

#endif
