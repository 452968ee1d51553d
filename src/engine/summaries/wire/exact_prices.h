/*
 * exact_prices.h
 *	  Dual prices in fixed point, by which a scan and the solver agree on every edge.
 */
#ifndef MR_EXACT_PRICES_H
#define MR_EXACT_PRICES_H

#include "core/numbers/fixed.h"
#include "engine/summaries/wire/wire.h"

typedef struct MrExactPrices
{
	MrGrid grid;
	MrLimb *limb; /* a number for each vertex */
} MrExactPrices;

static inline MrLimb *
mr_exact_price(const MrExactPrices *prices, uint32 vertex)
{
	return prices->limb + (Size) vertex * prices->grid.limbs;
}

/* A weight less the prices of two vertices, rounded only at the end. */
extern double mr_exact_violation(const MrExactPrices *prices, uint32 one, uint32 other,
								 double weight);

extern void mr_exact_prices_write(MrWriter *writer, const MrExactPrices *prices,
								  int64 vertex_count);

/* The numbers point into the message, which may be any bytes. */
extern const MrExactPrices *mr_exact_prices_read(MrBudget *budget, MrCursor *cursor,
												 int64 vertex_count);

#endif
