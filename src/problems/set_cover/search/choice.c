/*
 * choice.c
 *	  A choice of a kernel's sets that a local search changes one set at a time.
 */
#include "postgres.h"

#include "problems/set_cover/search/choice.h"

/* Moves count from here, so that at the start every set has rested. */
#define FIRST_MOVE 64

/* What a toggle and a change of a chosen set's score cost, in passes of a loop over an array. */
#define TOGGLE_STEPS 60
#define RANK_STEPS 30

MrChoice
mr_choice_create(MrCoverKernel *kernel, MrSteps steps)
{
	MrBudget *budget = kernel->budget;

	return (MrChoice){.kernel = kernel,
					  .steps = steps,
					  .set_cost = mr_array(budget, int64, kernel->set_count),
					  .sets = mr_array0(budget, MrChoiceSet, kernel->set_count),
					  .elements = mr_array0(budget, MrChoiceElement, kernel->element_count),
					  .chosen = mr_heap_create(budget, kernel->set_count),
					  .open = mr_array(budget, uint32, kernel->element_count),
					  .changed = mr_array(budget, uint32, kernel->set_count),
					  .is_changed = mr_array0(budget, bool, kernel->set_count)};
}

void
mr_choice_free(MrChoice *choice)
{
	mr_free(choice->set_cost);
	mr_free(choice->sets);
	mr_free(choice->elements);
	mr_heap_free(&choice->chosen);
	mr_free(choice->open);
	mr_free(choice->changed);
	mr_free(choice->is_changed);
}

/* Orders as score over cost does, and among equals as "age" does. */
static inline uint64
merit_of(const MrChoiceSet *set, uint32 age)
{
	float merit = (float) set->score * set->cheapness;
	uint32 bits;

	memcpy(&bits, &merit, sizeof(bits));
	return (uint64) bits << 32 | age;
}

static inline void
rank_chosen(MrChoice *choice, uint32 set)
{
	mr_heap_set(&choice->chosen, set, ~merit_of(&choice->sets[set], choice->sets[set].moved_at));
	choice->steps.left -= RANK_STEPS;
}

static inline void
open_element(MrChoice *choice, uint32 element)
{
	choice->elements[element].covered_by = choice->open_count;
	choice->open[choice->open_count++] = element;
	mr_add_to_scores(choice, element, choice->elements[element].urgency);
}

static inline void
close_element(MrChoice *choice, uint32 element)
{
	uint32 place = choice->elements[element].covered_by;
	uint32 moved = choice->open[--choice->open_count];

	choice->open[place] = moved;
	choice->elements[moved].covered_by = place;
	choice->elements[element].covered_by = 0;
	mr_add_to_scores(choice, element, -choice->elements[element].urgency);
}

/* A set's own score is the same before and after it moves. */
static inline void
finish_toggle(MrChoice *choice, uint32 set, int64 score)
{
	choice->sets[set].score = score;
	choice->sets[set].moved_at = choice->move;
	if (!choice->is_changed[set])
		choice->changed[choice->changed_count++] = set;
	choice->is_changed[set] = true;
	(void) mr_spend(&choice->steps,
					TOGGLE_STEPS + 4 * (int64) mr_degree(&choice->kernel->sets, set));
}

void
mr_choice_add(MrChoice *choice, uint32 set)
{
	const MrGraph *sets = &choice->kernel->sets;
	int64 score = choice->sets[set].score;

	mr_foreach_arc (arc, sets, set)
	{
		MrChoiceElement *element = &choice->elements[sets->neighbor[arc]];

		if (element->covering == 0)
			close_element(choice, sets->neighbor[arc]);
		else if (element->covering == 1)
		{
			choice->sets[element->covered_by].score -= element->urgency;
			rank_chosen(choice, element->covered_by);
		}
		element->covering++;
		element->covered_by ^= set;
	}
	choice->cost += choice->set_cost[set];
	finish_toggle(choice, set, score);
	rank_chosen(choice, set);
}

void
mr_choice_drop(MrChoice *choice, uint32 set)
{
	const MrGraph *sets = &choice->kernel->sets;
	int64 score = choice->sets[set].score;

	mr_heap_set(&choice->chosen, set, PG_UINT64_MAX);
	(void) mr_heap_pop(&choice->chosen);
	mr_foreach_arc (arc, sets, set)
	{
		MrChoiceElement *element = &choice->elements[sets->neighbor[arc]];

		element->covering--;
		element->covered_by ^= set;
		if (element->covering == 0)
			open_element(choice, sets->neighbor[arc]);
		else if (element->covering == 1)
		{
			choice->sets[element->covered_by].score += element->urgency;
			rank_chosen(choice, element->covered_by);
		}
	}
	choice->cost -= choice->set_cost[set];
	finish_toggle(choice, set, score);
}

void
mr_choice_begin(MrChoice *choice)
{
	const MrCoverKernel *kernel = choice->kernel;

	/* No key may equal the one that mr_choice_drop lifts a set to. */
	choice->move = 1;
	for (uint32 set = 0; set < kernel->set_count; set++)
		choice->sets[set].cheapness = 1 / (float) Max(choice->set_cost[set], 1);
	for (uint32 element = 0; element < kernel->element_count; element++)
	{
		CHECK_FOR_INTERRUPTS();
		open_element(choice, element);
	}
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (kernel->chosen[set])
			mr_choice_add(choice, set);
	}
	choice->move = FIRST_MOVE;
}

void
mr_choice_save(MrChoice *choice)
{
	while (choice->changed_count > 0)
	{
		uint32 set = choice->changed[--choice->changed_count];

		choice->kernel->chosen[set] = mr_heap_holds(&choice->chosen, set);
		choice->is_changed[set] = false;
	}
}

void
mr_choice_restore(MrChoice *choice)
{
	for (uint32 i = 0; i < choice->changed_count; i++)
	{
		uint32 set = choice->changed[i];

		if (mr_heap_holds(&choice->chosen, set) && !choice->kernel->chosen[set])
			mr_choice_drop(choice, set);
		else if (!mr_heap_holds(&choice->chosen, set) && choice->kernel->chosen[set])
			mr_choice_add(choice, set);
	}
	mr_choice_save(choice);
}

uint32
mr_least_missed(const MrChoice *choice, uint32 spared)
{
	const MrHeap *heap = &choice->chosen;
	uint32 second = 1;

	if (heap->item[0] != spared || heap->count == 1)
		return heap->item[0];

	/* The runner-up is one of the top's four children. */
	for (uint32 place = 2; place <= 4 && place < heap->count; place++)
		second = heap->key[place] > heap->key[second] ? place : second;
	return heap->item[second];
}

uint32
mr_best_set_for(MrChoice *choice, uint32 element, uint32 tenure)
{
	const MrGraph *elements = &choice->kernel->elements;
	uint32 rested_at = choice->move - tenure;
	uint32 best = MR_NONE;
	uint64 best_merit = 0;

	mr_foreach_arc (arc, elements, element)
	{
		const MrChoiceSet *set = &choice->sets[elements->neighbor[arc]];
		uint64 merit = merit_of(set, ~set->moved_at);

		if (merit > best_merit && set->moved_at < rested_at)
		{
			best_merit = merit;
			best = elements->neighbor[arc];
		}
	}
	choice->steps.left -= 2 * (int64) mr_degree(elements, element);
	return best;
}
