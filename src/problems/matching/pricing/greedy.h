/*
 * greedy.h
 *	  Improves a b-matching in too little memory for an auction.
 */
#ifndef MR_MATCHING_GREEDY_H
#define MR_MATCHING_GREEDY_H

#include "problems/matching/answer.h"

/* Replaces the edges only by heavier ones, and leaves the bound.  Does nothing without room. */
extern void mr_improve_greedily(MrRun *run, MrMatching *matching);

#endif
