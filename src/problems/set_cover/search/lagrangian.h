/*
 * lagrangian.h
 *	  Prices for the elements of a set cover.
 */
#ifndef MR_COVER_LAGRANGIAN_H
#define MR_COVER_LAGRANGIAN_H

#include "problems/set_cover/search/kernel.h"

/* Returns the bound that the prices prove. */
extern double mr_price_elements(const MrCoverKernel *kernel, MrSteps steps, double *price);

/* Greedy covers on reduced costs, under slightly different prices; keeps the best. */
extern void mr_cover_by_prices(const MrCoverKernel *kernel, const double *price, MrSteps steps,
							   MrRandom *random, bool *chosen);

#endif
