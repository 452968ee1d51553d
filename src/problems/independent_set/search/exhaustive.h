/*
 * exhaustive.h
 *	  The heaviest independent set of a graph whose vertices fit in a word.
 */
#ifndef MR_INDEPENDENT_SET_EXHAUSTIVE_H
#define MR_INDEPENDENT_SET_EXHAUSTIVE_H

#include "core/graph/tiny.h"

/* Of the vertices "among".  The set is maximal, even where some weigh nothing. */
extern MrTinySet mr_search_exhaustively(const MrTinyGraph *graph, MrTinySet among);

#endif
