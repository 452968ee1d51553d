/*
 * answer.h
 *	  A set cover and its proof.  Sets are side 0, and elements side 1.
 *
 * Weights, prices and bounds are multiplied by MR_WEIGHT_SCALE throughout.
 */
#ifndef MR_COVER_ANSWER_H
#define MR_COVER_ANSWER_H

#include "engine/scan.h"
#include "problems/set_cover/weights.h"

typedef struct MrSetCover
{
	double *weight;		   /* by set */
	bool *chosen;		   /* by set */
	double *price;		   /* by vertex: the elements' dual prices */
	double priced_bound;   /* what those prove */
	double searched_bound; /* what the search has proved, with no certificate */

	/* For sets or elements that the dictionary leaves out, and that are already reported. */
	MrSum emitted_weight;
	double certified_bound;

	/* What the guarantees follow from. */
	int64 largest_set; /* Delta */
	int64 frequency;   /* f: the most sets that hold one element */

	/* Few sets are solved before any round. */
	bool is_solved;
	uint32 optimal_sets;
} MrSetCover;

static inline double
mr_set_cover_weight(const MrRun *run, const MrSetCover *cover)
{
	return mr_weight_of_chosen(cover->weight, cover->chosen, run->ids.side[0].count);
}

#endif
