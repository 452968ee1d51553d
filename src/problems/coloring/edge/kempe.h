/*
 * kempe.h
 *	  Finds an edge a colour of the palette, by recolouring others.
 */
#ifndef MR_KEMPE_H
#define MR_KEMPE_H

#include "problems/coloring/edge/incidence.h"

/* Gives it a colour that is free at both ends, or that one chain frees.  Never fails if bipartite.
 */
extern bool mr_color_directly(MrIncidence *state, MrHalfEdge edge);

/* Makes a random change and tries again.  If that fails, *edge is the one now without a colour. */
extern bool mr_color_after_move(MrIncidence *state, MrHalfEdge *edge);

/* Empties the palette's last colour.  If the steps run out, the colouring is left incomplete. */
extern bool mr_drop_last_color(MrBudget *budget, MrIncidence *state);

#endif
