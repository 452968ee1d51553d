/*
 * tabu.h
 *	  Tabu search among colourings that have clashes.
 */
#ifndef MR_TABU_H
#define MR_TABU_H

#include "problems/coloring/vertex/search/core.h"

extern bool mr_color_by_tabu(const MrAttempt *attempt);

#endif
