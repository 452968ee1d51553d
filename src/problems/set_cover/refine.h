/*
 * refine.h
 *	  Improves and bounds a set cover.  Sets are side 0, and elements side 1.
 */
#ifndef MR_REFINE_SET_COVER_H
#define MR_REFINE_SET_COVER_H

#include "engine/scan.h"

typedef struct MrSetCover
{
	double *weight; /* by set */
	bool *chosen;	/* by set */
	double *price;	/* by vertex; those of the elements prove the bound */
	double bound;
} MrSetCover;

extern double mr_set_cover_weight(const MrRun *run, const MrSetCover *cover);

/* Leaves the cover no heavier and without a redundant set, and the bound no looser. */
extern void mr_refine_set_cover(MrRun *run, MrSetCover *cover);

#endif
