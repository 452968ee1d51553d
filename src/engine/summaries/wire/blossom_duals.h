/*
 * blossom_duals.h
 *	  The dual prices of a matching's vertices and blossoms, as a scan reads them.
 *
 * They are whole numbers of a small unit, so that a scan and the solver agree
 * exactly on which edges are violated.
 */
#ifndef MR_BLOSSOM_DUALS_H
#define MR_BLOSSOM_DUALS_H

#include "engine/summaries/wire/wire.h"
#include "input/reader.h"

#ifndef HAVE_INT128
#error "mrapprox needs a compiler with 128-bit integers"
#endif

typedef int128 MrDual;

/* No weight or dual comes to more than 2 to this power, which leaves room to add a few. */
#define MR_DUAL_BITS 123

/* Turns weights into units.  Two factors, as one double cannot span the range of weights. */
typedef struct MrDualScale
{
	double ceiling; /* an edge of greater magnitude is left out */
	double factor[2];
} MrDualScale;

typedef struct MrVertexDual
{
	MrDual dual;
	uint32 innermost; /* blossoms that hold the vertex, or MR_NONE */
	uint32 outermost;
} MrVertexDual;

/*
 * Blossoms are numbered after those around them, and split into paths that always
 * lead to the largest child (Sleator and Tarjan), so a climb crosses few paths.
 */
typedef struct MrNestedDual
{
	MrDual total;	   /* of this blossom and all around it */
	uint32 path_start; /* the outermost blossom on its path */
	uint32 above_path; /* the blossom around that one, or MR_NONE */
} MrNestedDual;

typedef struct MrBlossomDuals
{
	MrDualScale scale;
	uint32 vertex_count;
	uint32 blossom_count;
	const MrVertexDual *vertex;
	const MrNestedDual *blossom;
} MrBlossomDuals;

/* Rounds up, so that no edge looks worse than it is, and doubles, so that halves are whole. */
static inline MrDual
mr_weight_in_units(const MrDualScale *scale, double weight)
{
	double units = weight * scale->factor[0] * scale->factor[1];
	int64 high = (int64) (units * 0x1p-62);
	double rest = units - (double) high * 0x1p62;
	int64 low = (int64) rest;

	/* The second test is for a weight so small that its product underflows. */
	low += ((double) low < rest) | ((units == 0) & (weight > 0));
	return (MrDual) high * ((MrDual) 1 << 63) + (MrDual) low * 2;
}

/* By how much an edge outweighs the duals of its ends and of the blossoms that hold both. */
extern MrDual mr_blossom_violation(const MrBlossomDuals *duals, uint32 one, uint32 other,
								   double weight);

/* Each row's violation, made larger at random if above 0; -infinity above the ceiling. */
extern void mr_blossom_scores(const MrBlossomDuals *duals, const MrBatch *batch, uint64 salt,
							  double *score);

extern void mr_blossom_duals_write(MrWriter *writer, const MrBlossomDuals *duals);

/* The arrays point into the message, which may be any bytes. */
extern const MrBlossomDuals *mr_blossom_duals_read(MrBudget *budget, MrCursor *cursor,
												   int64 vertex_count);

#endif
