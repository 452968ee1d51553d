/*
 * dictionary.c
 *	  Turns the finished census into the dictionary of vertex numbers.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "engine/summaries/census/id_table.h"

/* Leaves the keys sorted within each side, and returns each one's tag and degree. */
static uint64 *
sort_slots(MrCensus *census, MrIds *ids)
{
	uint64 *facts = mr_array(census->budget, uint64, census->count);
	uint32 front = 0;
	uint32 back = census->count;

	ids->keys = mr_array0(census->budget, uint64, census->count + MR_KEY_PADDING);
	for (uint32 i = 0; i < census->capacity; i++)
	{
		Slot slot = census->slots[i];
		uint32 place;

		if (slot.tag == 0)
			continue;
		place = side_in(slot.tag) ? --back : front++;
		ids->keys[place] = slot.key;
		facts[place] = mr_sort_key(slot.degree, slot.tag);
	}
	mr_free(census->slots);
	census->slots = NULL;
	ids->side[0].count = front;
	ids->side[1].count = census->count - front;
	mr_sort(census->budget, ids->keys, facts, front);
	mr_sort(census->budget, ids->keys + front, facts + front, census->count - front);
	return facts;
}

uint32 *
mr_census_finish(MrCensus *census, MrIds *ids, MrVertices *vertices)
{
	MrBudget *budget = census->budget;
	uint64 *facts = sort_slots(census, ids);
	uint32 *numbers = mr_array(budget, uint32, census->count);

	(void) mr_ids_index(budget, ids);
	ids->labels = census->labels ? mr_array(budget, MrLabel *, ids->count) : NULL;
	vertices->degree = mr_array(budget, uint32, ids->count);
	vertices->has_loop = mr_array(budget, bool, ids->count);
	vertices->value = census->values ? mr_array(budget, double, ids->count) : NULL;
	vertices->minimum = census->minimums ? mr_array(budget, double, ids->count) : NULL;
	for (uint32 v = 0; v < ids->count; v++)
	{
		uint32 number = number_in((uint32) facts[v]);

		CHECK_FOR_INTERRUPTS();
		numbers[number] = v;
		vertices->degree[v] = (uint32) (facts[v] >> 32);
		vertices->has_loop[v] = (facts[v] & TAG_LOOP) != 0;
		if (ids->labels)
			ids->labels[v] = census->labels[number];
		if (vertices->value)
			vertices->value[v] = census->values[number];
		if (vertices->minimum)
			vertices->minimum[v] = census->minimums[number];
	}
	mr_free(facts);
	ids->pool = census->pool;
	mr_label_pool_close(budget, &ids->pool, ids->count);
	census->pool = (MrLabelPool){0};
	mr_census_free(census);
	return numbers;
}
