/*
 * kernel.h
 *	  A coverage problem that is held in memory.
 */
#ifndef MR_COVERAGE_KERNEL_H
#define MR_COVERAGE_KERNEL_H

#include "problems/set_cover/kernel/kernel.h"

typedef struct MrCoverageKernel
{
	MrCoverKernel *kernel; /* its choice is within the budget */
	const double *value;   /* by element; above 0 */
	MrSum spent;		   /* on sets outside the kernel */
	double budget;		   /* for those and the kernel's together */
} MrCoverageKernel;

#endif
