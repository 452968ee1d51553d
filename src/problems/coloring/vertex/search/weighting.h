/*
 * weighting.h
 *	  Search among partial colourings, with vertex weights.
 */
#ifndef MR_WEIGHTING_H
#define MR_WEIGHTING_H

#include "problems/coloring/vertex/search/core.h"

extern bool mr_color_by_weighting(const MrAttempt *attempt);

#endif
