/*
 * bounds.h
 *	  What is proven about a subgraph.
 */
#ifndef MR_INDEPENDENT_SET_BOUNDS_H
#define MR_INDEPENDENT_SET_BOUNDS_H

#include "core/numbers/sum.h"

/*
 * The two add up to the subgraph's weight.  Each is summed apart all the same:
 * beside one heavy vertex, a subtraction would leave nothing of the other.
 */
typedef struct MrBounds
{
	MrSum set;	 /* no independent set is heavier */
	MrSum cover; /* no vertex cover is lighter */
} MrBounds;

static inline void
mr_add_bounds(MrBounds *total, MrBounds part)
{
	mr_sum_add(&total->set, mr_sum_value(part.set));
	mr_sum_add(&total->cover, mr_sum_value(part.cover));
}

#endif
