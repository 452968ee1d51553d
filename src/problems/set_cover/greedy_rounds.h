/*
 * greedy_rounds.h
 *	  The rounds of epsilon-greedy, for set cover and for maximum coverage.
 */
#ifndef MR_COVER_GREEDY_ROUNDS_H
#define MR_COVER_GREEDY_ROUNDS_H

#include "engine/scan.h"

typedef struct MrCandidate
{
	const uint32 *elements;
	double weight;
	double gain; /* the value of those that were open when last counted */
	uint32 count;
	uint32 set; /* or the place of its row in a sample of rows */
} MrCandidate;

typedef struct MrGreedy
{
	/* Set by the caller of mr_greedy_begin. */
	MrRun *run;
	const double *weight; /* by set */
	const double *value;  /* by vertex, for the elements; NULL if each is worth 1 */
	double factor;		  /* 1 + epsilon */
	double max_weight;	  /* heavier sets are passed over; "decide" may lower it */
	bool fills_memory;	  /* a round may hold more than the paper's sample */

	/* Whether to take a set.  No other has a ratio more than "slack" times its own. */
	bool (*decide)(struct MrGreedy *greedy, const MrCandidate *candidate, double slack);
	void *argument;

	uint32 *open; /* by vertex: not 0 for an element that is uncovered and worth something */
	int64 open_count;
	int64 largest_set; /* at least the most open elements that one set had at the start */
} MrGreedy;

extern void mr_greedy_begin(MrGreedy *greedy);
extern void mr_greedy_end(MrGreedy *greedy);

/* Offers sets until none gains anything: those that are "eligible", or all if that is NULL. */
extern void mr_greedy_rounds(MrGreedy *greedy, const bool *eligible, MrStage stage);

/* The central step of one round.  "best_left_out" limits the ratio keys of all other sets. */
extern void mr_offer_candidates(MrGreedy *greedy, MrCandidate *candidates, uint32 count,
								uint64 best_left_out);

#endif
