/*
 * first_fit.h
 *	  Colours edges from a tape, in whatever memory there is.
 */
#ifndef MR_FIRST_FIT_H
#define MR_FIRST_FIT_H

#include "problems/coloring/edge/edge_tape.h"

typedef void (*MrColorSink)(void *argument, const MrColoredEdge *edges, int count);

/* The words a vertex that one pass of first fit is likely to need; 0 if that is too many. */
extern Size mr_first_fit_words(const MrBudget *budget, const MrEdgeRun *edges);

/*
 * One pass, which gives the same colours every time.  Returns how many, or 0 if
 * the words did not hold them.  The sink may be NULL.
 */
extern uint32 mr_first_fit_pass(MrBudget *budget, MrEdgeRun edges, Size words, MrColorSink sink,
								void *argument);

/* As many passes as it takes.  The degrees must have been counted, and are overwritten. */
extern MrEdgeColoring mr_color_by_windows(MrBudget *budget, MrEdgeRun edges);

#endif
