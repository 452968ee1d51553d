/*
 * hungry_greedy.h
 *	  A maximal independent set of a graph, or of its complement.
 */
#ifndef MR_HUNGRY_GREEDY_H
#define MR_HUNGRY_GREEDY_H

#include "engine/run.h"

typedef struct MrGreedyOptions
{
	MrStage stage;
	bool by_phases;		/* Algorithm 2, not 6 */
	bool in_complement; /* which makes the set a clique */
} MrGreedyOptions;

/*
 * Extends "chosen" until it is maximal, and returns its size.  As the paper's
 * rounds (MR_ROUND) it starts from nothing, with the census's sample by key.
 * Otherwise "chosen" must be valid.
 */
extern uint32 mr_hungry_greedy(MrRun *run, MrGreedyOptions options, bool *chosen);

/* Emits the chosen vertices, and sets the objective to their number. */
extern void mr_emit_chosen(MrRun *run, const bool *chosen);

#endif
