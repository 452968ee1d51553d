/*
 * cover.h
 *	  What the two algorithms for set cover share.
 */
#ifndef MR_COVER_H
#define MR_COVER_H

#include "problems/set_cover/answer.h"

/*
 * Takes the census and makes an empty cover.  At effort 0, if the input has a
 * row with an array for each id of column "row_id_column" and those ids are many, it
 * keeps no state for them, and returns true.
 */
extern bool mr_start_set_cover(MrRun *run, const MrSource *sets, int row_id_column,
							   MrSetCover *cover);

/* The next sample of whole rows, for such an input. */
extern MrRowSample mr_fetch_rows(MrRun *run, MrRowOrder order, const uint16 *level);

/* Once the optimum is known, the rounds serve only to find a certificate. */
static inline bool
mr_needs_rounds(const MrSetCover *cover)
{
	return !cover->is_solved || mr_keep_certificate;
}

/* Certifies as much of the price as the user's units can express, and returns that much. */
extern double mr_certify_price(MrRun *run, uint32 element, double price);

/* Refines the cover if the effort allows, emits its sets, and fills the proof. */
extern void mr_finish_set_cover(MrRun *run, MrSetCover *cover);

#endif
