/*
 * clique.h
 *	  Maximal clique, and the searches for cliques that colouring uses too.
 */
#ifndef MR_CLIQUE_H
#define MR_CLIQUE_H

#include "engine/run.h"
#include "problems/clique/search/search.h"
#include "problems/clique/search/tiny.h"
#include "problems/clique/search/walk.h"

extern void mr_solve_clique(MrRun *run);

#endif
