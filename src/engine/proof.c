/*
 * proof.c
 *	  What a call proves about its answer.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "engine/run.h"

/* How many roundings an objective and a bound may differ by, beside one for each vertex. */
#define SPARE_ROUNDINGS 4096

bool mr_keep_certificate = false;

void
mr_prove(MrRun *run, MrSense sense, double objective, double bound)
{
	double shortfall = sense == MR_MAXIMIZE ? objective - bound : bound - objective;
	double rounding =
		(double) (SPARE_ROUNDINGS + run->vertex_count) * DBL_EPSILON * fabs(objective);
	bool is_false = shortfall > rounding;

	Assert(!is_false);
	run->proof.objective = objective;
	if (is_false)
		run->proof.bound = NAN;
	else
		run->proof.bound = shortfall > 0 ? objective : bound;
}

void
mr_certify(MrRun *run, uint32 first, uint32 second, double value)
{
	MrProof *proof = &run->proof;

	if (!mr_keep_certificate || value == 0)
		return;
	if (proof->certificate_count == proof->certificate_capacity)
	{
		proof->certificate_capacity = Max(proof->certificate_capacity * 3 / 2, run->ids.count + 2);
		proof->certificate =
			mr_resize_array(run->budget, proof->certificate, MrEntry, proof->certificate_capacity);
	}
	proof->certificate[proof->certificate_count++] = (MrEntry){{first, second}, value};
}
