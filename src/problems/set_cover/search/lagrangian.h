/*
 * lagrangian.h
 *	  Dual prices for the elements of a set cover.
 */
#ifndef MR_COVER_LAGRANGIAN_H
#define MR_COVER_LAGRANGIAN_H

#include "problems/set_cover/kernel/kernel.h"

/* A climb of the Lagrangian bound for the elements that are still open. */
typedef struct MrAscent
{
	const MrCoverKernel *kernel;
	double bound;  /* what the prices prove, if no inactive set is overpaid */
	double stride; /* falls as the climb levels out */

	uint32 *open;
	uint32 open_count;
	uint32 *active; /* the sets that the climb looks at */
	uint32 active_count;
	int64 active_size; /* their memberships */

	/* By element. */
	double *price; /* 0 unless it is open */
	double *trial;
	double *scale;
	float *direction;
	int32 *slope; /* 1 less the element's overpaid sets */

	/* By set. */
	double *reduced_cost; /* as of the last choice of active sets */
	float *usage; /* how often it was overpaid of late: about its share in a fractional cover */
	bool *is_active;
} MrAscent;

/* Whether one fits, with what its users borrow. */
extern bool mr_ascent_fits(const MrCoverKernel *kernel);
extern MrAscent mr_ascent_create(const MrCoverKernel *kernel);
extern void mr_ascent_free(MrAscent *ascent);

/* Opens every element, at the kernel's prices. */
extern void mr_ascent_restart(MrAscent *ascent);

/* Activates each open element's "quota" sets of least reduced cost.  Returns a true bound. */
extern double mr_activate_sets(MrAscent *ascent, uint32 quota, MrSteps *steps);

/* "upper" is about the cost of a cover of the open elements. */
extern void mr_climb(MrAscent *ascent, int iterations, double upper, MrSteps *steps);

/* Each element's cheapest share of a set, which overpays for none. */
extern void mr_start_prices(MrCoverKernel *kernel);

/* Raises the kernel's prices, which overpay for no set before or after.  Returns their sum. */
extern double mr_improve_prices(MrCoverKernel *kernel, MrAscent *ascent, MrSteps *steps);

#endif
