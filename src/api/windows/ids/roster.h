/*
 * roster.h
 *	  The ids met in a partition, each with an integer of its own for the solver to see.
 *
 * The integer is the id's hash, or the next that is free.  So it does not depend on
 * the order of the rows, unless two ids have the same hash.
 */
#ifndef MR_ROSTER_H
#define MR_ROSTER_H

#include "lib/hyperloglog.h"

#include "api/windows/ids/id_type.h"
#include "engine/run.h"

typedef struct MrMember
{
	int64 number;
	const MrLabel *label; /* NULL for a whole id */
	double value[2];	  /* the caller's; NaN until it sets them */
	int side;
} MrMember;

typedef struct MrRoster
{
	MrBudget *budget;
	MrIdType *type[2]; /* by side */
	MrSizing sizing;
	MrMember *members;
	uint32 count;
	uint32 *slots; /* twice as many as there is room for members: a place in them plus 1, or 0 */
	uint32 slot_count;
	uint64 multiplier; /* random, so that nobody can choose ids that crowd together */
	MrLabelPool labels;

	/* Once the ids outgrow mrapprox.max_memory they are only counted, for the error. */
	hyperLogLogState *sketch;
	MrMember stand_in;
} MrRoster;

/* The sizing is that of the solver which will get the ids. */
extern MrRoster *mr_roster_create(MrBudget *budget, const MrSizing *sizing, MrIdType *types[2]);
extern void mr_roster_free(MrRoster *roster);

/* A member stays where it is until the next is added.  The first gives NULL for a stranger. */
extern MrMember *mr_roster_find(MrRoster *roster, int side, MrIdImage id);
extern MrMember *mr_roster_enter(MrRoster *roster, int side, MrIdImage id);

/* Raises the error about mrapprox.max_memory if the ids did not fit. */
extern void mr_roster_check_size(const MrRoster *roster, const MrRun *run);

#endif
