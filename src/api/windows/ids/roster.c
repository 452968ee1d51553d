/*
 * roster.c
 *	  The ids met in a partition, each with an integer of its own for the solver to see.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"
#include "miscadmin.h"

#include "api/windows/ids/roster.h"

/* More slots at the start save growing, but slow a small partition. */
#define FIRST_SLOTS 64

/* A sketch of this size errs by 0.8%, and the figure in the error allows for five times that. */
#define SKETCH_BITS 14
#define SKETCH_MARGIN 1.04

/* Just after growing, half of the places are empty. */
StaticAssertDecl(2 * (sizeof(MrMember) + 2 * sizeof(uint32)) + 2 * sizeof(MrLabel) < MR_PAPER_FLOOR,
				 "a roster must fit in the least floor");

static inline uint32 *
slot_of(const MrRoster *roster, int side, int64 number)
{
	uint32 place = mr_scale(mr_mix((uint64) number) * roster->multiplier, roster->slot_count);

	for (; roster->slots[place] != 0; place = (place + 1) & (roster->slot_count - 1))
	{
		const MrMember *member = &roster->members[roster->slots[place] - 1];

		if (member->number == number && member->side == side)
			break;
	}
	return &roster->slots[place];
}

static void
resize(MrRoster *roster, uint32 slot_count)
{
	mr_free(roster->slots);
	roster->slot_count = slot_count;
	roster->slots = mr_array0(roster->budget, uint32, slot_count);
	roster->members = mr_resize_array(roster->budget, roster->members, MrMember, slot_count / 2);
	for (uint32 i = 0; i < roster->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		*slot_of(roster, roster->members[i].side, roster->members[i].number) = i + 1;
	}
}

MrRoster *
mr_roster_create(MrBudget *budget, const MrSizing *sizing, MrIdType *types[2])
{
	MrRoster *roster = mr_array(budget, MrRoster, 1);

	*roster = (MrRoster){.budget = budget,
						 .type = {types[0], types[1]},
						 .sizing = *sizing,
						 .multiplier = pg_prng_uint64(&pg_global_prng_state) | 1};
	resize(roster, FIRST_SLOTS);
	return roster;
}

void
mr_roster_free(MrRoster *roster)
{
	mr_label_pool_free(roster->budget, &roster->labels);
	mr_free(roster->slots);
	mr_free(roster->members);
	mr_free(roster);
}

/* Moves id->number past those that other ids have taken. */
static MrMember *
search(MrRoster *roster, int side, MrIdImage *id)
{
	for (;; id->number = (int64) mr_mix((uint64) id->number + MR_GOLDEN))
	{
		uint32 slot = *slot_of(roster, side, id->number);
		MrMember *member;

		if (slot == 0)
			return NULL;
		member = &roster->members[slot - 1];
		if (member->label == NULL ||
			mr_is_same_id(roster->type[side], *id,
						  (MrIdImage){0, member->label->bytes, member->label->length}))
			return member;
		CHECK_FOR_INTERRUPTS();
	}
}

MrMember *
mr_roster_find(MrRoster *roster, int side, MrIdImage id)
{
	return search(roster, side, &id);
}

/* The sketch counts only the ids that are not members. */
static MrMember *
count_stranger(MrRoster *roster, MrMember stranger)
{
	if (roster->sketch == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(roster->budget->context);

		roster->sketch = palloc(sizeof(hyperLogLogState));
		initHyperLogLog(roster->sketch, SKETCH_BITS);
		MemoryContextSwitchTo(caller);
	}
	addHyperLogLog(roster->sketch,
				   (uint32) mr_mix((uint64) stranger.number + MR_GOLDEN * stranger.side));
	roster->stand_in = stranger;
	return &roster->stand_in;
}

MrMember *
mr_roster_enter(MrRoster *roster, int side, MrIdImage id)
{
	MrMember *known = search(roster, side, &id);
	MrMember member = {.number = id.number, .value = {NAN, NAN}, .side = side};

	if (known)
		return known;
	if (mr_floor(&roster->sizing, roster->count, roster->labels.total_length) >
		roster->sizing.max_memory)
		return count_stranger(roster, member);
	if (roster->count == MR_MAX_VERTICES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too many vertices"),
				errhint("Solve parts of the input separately, with PARTITION BY."));
	if (roster->count == roster->slot_count / 2)
		resize(roster, 2 * roster->slot_count);
	if (id.bytes)
		member.label = mr_label_store(roster->budget, &roster->labels, id.bytes, id.length);
	roster->members[roster->count++] = member;
	*slot_of(roster, side, id.number) = roster->count;
	return &roster->members[roster->count - 1];
}

void
mr_roster_check_size(const MrRoster *roster, const MrRun *run)
{
	double label_bytes = (double) roster->labels.total_length / Max(roster->count, 1);
	double count = roster->count;

	if (roster->sketch == NULL)
		return;

	/* The estimator saturates as it nears 2^32. */
	count += fmin(estimateHyperLogLog(roster->sketch) * SKETCH_MARGIN, PG_UINT32_MAX);
	mr_refuse_floor(run, (int64) count,
					mr_floor(&roster->sizing, (int64) count, (int64) (count * label_bytes)));
}
