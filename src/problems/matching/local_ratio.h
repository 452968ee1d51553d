/*
 * local_ratio.h
 *	  The paper's rounds for matching and b-matching.
 *
 * The caller runs the scans, so that a round can share one with the refinement.
 */
#ifndef MR_MATCHING_LOCAL_RATIO_H
#define MR_MATCHING_LOCAL_RATIO_H

#include "core/files/tape.h"
#include "engine/scan.h"
#include "problems/matching/answer.h"

typedef struct MrReduction
{
	MrRun *run;
	const double *capacity; /* as the user gave them; NULL if all are 1 */
	double factor;			/* 1 + epsilon */
	double *potential;
	MrTape *stack;
	MrScan next_round;
} MrReduction;

extern MrReduction mr_begin_reduction(MrRun *run, const MrMatching *matching,
									  const double *capacity, double epsilon);

/* The central step.  Unless the sample is complete, next_round then asks for the next one. */
extern void mr_reduce_sample(MrReduction *reduction, const MrSample *sample);

/* Ends the reduction.  Fills the edges, which are in no order, the prices and the bound. */
extern void mr_unwind_stack(MrReduction *reduction, MrMatching *matching);

#endif
