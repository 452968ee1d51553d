/*
 * proof.c
 *	  What a call proves about its answer.
 */
#include "postgres.h"

#include "engine/run.h"

bool mr_keep_certificate = false;

void
mr_certify(MrRun *run, uint32 first, uint32 second, double value)
{
	MrProof *proof = &run->proof;

	if (!mr_keep_certificate || value <= 0)
		return;
	if (proof->certificate_count == proof->certificate_capacity)
	{
		proof->certificate_capacity = Max(proof->certificate_capacity * 3 / 2, run->ids.count + 2);
		proof->certificate =
			mr_resize_array(run->budget, proof->certificate, MrEntry, proof->certificate_capacity);
	}
	proof->certificate[proof->certificate_count++] = (MrEntry){{first, second}, value};
}
