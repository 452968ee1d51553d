/*
 * greedy.c
 *	  What a capable user would write: sort the edges of a binary COPY, and match greedily.
 *
 * Reads rows of (bigint, bigint, float8) whose ids are small and not negative.
 * Writes the matching as text.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HEADER_BYTES 19
#define ROW_BYTES 38

typedef struct Edge
{
	uint64_t source;
	uint64_t target;
	double weight;
} Edge;

static uint64_t
field(const unsigned char *row, size_t number)
{
	uint64_t value = 0;

	for (size_t i = 0; i < 8; i++)
		value = value << 8 | row[6 + 12 * number + i];
	return value;
}

static int
heavier_first(const void *one, const void *other)
{
	double a = ((const Edge *) one)->weight;
	double b = ((const Edge *) other)->weight;

	return (a < b) - (a > b);
}

static void *
checked(void *memory)
{
	if (memory == NULL)
		abort();
	return memory;
}

int
main(void)
{
	unsigned char row[ROW_BYTES];
	size_t capacity = 1024;
	size_t count = 0;
	uint64_t any_id = 0;
	Edge *edges;
	bool *is_taken;

	if (fread(row, HEADER_BYTES, 1, stdin) != 1)
		return EXIT_FAILURE;
	for (edges = checked(malloc(capacity * sizeof(Edge))); fread(row, ROW_BYTES, 1, stdin) == 1;
		 count++)
	{
		uint64_t bits = field(row, 2);

		if (count == capacity)
			edges = checked(realloc(edges, (capacity *= 2) * sizeof(Edge)));
		edges[count] = (Edge){field(row, 0), field(row, 1), 0};
		memcpy(&edges[count].weight, &bits, sizeof(bits));
		any_id |= edges[count].source | edges[count].target;
	}
	qsort(edges, count, sizeof(Edge), heavier_first);
	is_taken = checked(calloc(any_id + 1, sizeof(bool)));
	for (const Edge *edge = edges; edge < edges + count; edge++)
	{
		if (edge->source == edge->target || is_taken[edge->source] || is_taken[edge->target])
			continue;
		is_taken[edge->source] = is_taken[edge->target] = true;
		printf("%llu\t%llu\t%.17g\n", (unsigned long long) edge->source,
			   (unsigned long long) edge->target, edge->weight);
	}
	free(is_taken);
	free(edges);
	return EXIT_SUCCESS;
}
