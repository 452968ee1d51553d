/*
 * neighbors.c
 *	  Reads neighbours from a tape.
 */
#include "postgres.h"

#include "core/graph/neighbors.h"

#define CHUNK_ARCS 2048

void
mr_read_arcs(const MrNeighbors *neighbors, int64 first, int64 count, uint32 *arcs)
{
	Size bytes = mr_taped_arc_bytes(neighbors->vertex_count);
	uint16 chunk[CHUNK_ARCS];

	for (int64 done = 0; done < count; done += CHUNK_ARCS)
	{
		Size size = Min(count - done, CHUNK_ARCS);
		int64 offset = (first + done) * (int64) bytes;

		if (bytes == sizeof(uint32))
		{
			mr_tape_read(neighbors->tape, offset, arcs + done, size * bytes);
			continue;
		}
		mr_tape_read(neighbors->tape, offset, chunk, size * bytes);
		for (Size i = 0; i < size; i++)
			arcs[done + i] = chunk[i];
	}
}
