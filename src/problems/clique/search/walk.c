/*
 * walk.c
 *	  A walk among sets of vertices of which no two conflict, on a bit matrix.
 *
 * The moves are those of Pullan and Hoos, "Dynamic local search for the maximum
 * clique problem" (2006).  The counts of conflicts are stored a binary digit at a
 * time, so that one instruction updates those of a whole word of vertices.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "problems/clique/search/walk.h"

/* Beside the digits: allowed, member_set, open, addable and swappable. */
#define OTHER_SETS 5

/* What a move costs beside its words and its candidates. */
#define MOVE_STEPS 16

static Size
words_for(uint32 count)
{
	return TYPEALIGN(MR_BLOCK_WORDS, ((Size) count + 63) / 64);
}

static int
digits_for(uint32 count)
{
	return pg_leftmost_one_pos32(count | 1) + 1;
}

/* The matrix ends in a row with no conflicts, which stands for no vertex. */
int64
mr_walk_bytes(uint32 count)
{
	return (int64) (((Size) count + 1 + OTHER_SETS + digits_for(count)) * words_for(count) *
						sizeof(uint64) +
					count * sizeof(uint32));
}

MrWalk
mr_walk_create(MrBudget *budget, uint32 count, MrRandom *random)
{
	Size words = words_for(count);
	MrWalk walk = {.count = count,
				   .words = words,
				   .conflicts = mr_array0(budget, uint64, (count + 1) * words),
				   .allowed = mr_array0(budget, uint64, (OTHER_SETS + digits_for(count)) * words),
				   .random = random,
				   .members = mr_array(budget, uint32, count),
				   .digit_count = 1};

	walk.member_set = walk.allowed + words;
	walk.open = walk.member_set + words;
	walk.addable = walk.open + words;
	walk.swappable = walk.addable + words;
	walk.digits = walk.swappable + words;
	for (uint32 v = 0; v < count; v++)
		mr_set_bit(walk.allowed, v);
	return walk;
}

void
mr_walk_free(MrWalk *walk)
{
	mr_free(walk->conflicts);
	mr_free(walk->allowed);
	mr_free(walk->members);
}

void
mr_walk_clear(MrWalk *walk)
{
	memset(walk->digits, 0, walk->digit_count * walk->words * sizeof(uint64));
	memset(walk->member_set, 0, walk->words * sizeof(uint64));
	walk->digit_count = 1;
	walk->size = 0;
}

/* Counts one vertex's conflicts in and another's out.  Returns whether any vertex can be added. */
static bool
recount(MrWalk *walk, uint32 joining, uint32 leaving)
{
	Size words = walk->words;
	int digit_count = walk->digit_count;
	const uint64 *restrict up = mr_conflicts_of(walk, joining);
	const uint64 *restrict down = mr_conflicts_of(walk, leaving);
	const uint64 *restrict open = walk->open;
	uint64 *restrict digits = walk->digits;
	uint64 any_addable = 0;

	for (Size at = 0; at < words; at += MR_BLOCK_WORDS)
	{
		uint64 carry[MR_BLOCK_WORDS];
		uint64 falls[MR_BLOCK_WORDS];
		uint64 odd[MR_BLOCK_WORDS];
		uint64 few[MR_BLOCK_WORDS];

#pragma GCC unroll 4
		for (int i = 0; i < MR_BLOCK_WORDS; i++)
		{
			uint64 changes = up[at + i] ^ down[at + i];

			falls[i] = down[at + i];
			carry[i] = changes & (digits[at + i] ^ falls[i]);
			odd[i] = digits[at + i] ^ changes;
			few[i] = open[at + i];
		}
		memcpy(digits + at, odd, sizeof(odd));
		for (int digit = 1; digit < digit_count; digit++)
		{
			uint64 *block = digits + digit * words + at;

#pragma GCC unroll 4
			for (int i = 0; i < MR_BLOCK_WORDS; i++)
			{
				uint64 old = block[i];

				block[i] = old ^ carry[i];
				few[i] &= ~(old ^ carry[i]);
				carry[i] &= old ^ falls[i];
			}
		}
#pragma GCC unroll 4
		for (int i = 0; i < MR_BLOCK_WORDS; i++)
		{
			walk->swappable[at + i] = few[i] & odd[i];
			walk->addable[at + i] = few[i] & ~odd[i];
			any_addable |= few[i] & ~odd[i];
		}
	}
	walk->steps.left -= MOVE_STEPS + (int64) words * (digit_count + 2) / 4;
	return any_addable != 0;
}

static void
enter(MrWalk *walk, uint32 vertex)
{
	walk->members[walk->size++] = vertex;
	walk->digit_count = Max(walk->digit_count, digits_for(walk->size));
	mr_set_bit(walk->member_set, vertex);
	mr_clear_bit(walk->open, vertex);
}

static uint32
leave(MrWalk *walk, uint32 place)
{
	uint32 vertex = walk->members[place];

	walk->size--;
	memmove(walk->members + place, walk->members + place + 1,
			(walk->size - place) * sizeof(uint32));
	mr_clear_bit(walk->member_set, vertex);
	return vertex;
}

void
mr_walk_force(MrWalk *walk, uint32 vertex)
{
	if (mr_has_bit(walk->member_set, vertex))
		return;
	for (uint32 place = walk->size; place-- > 0;)
	{
		if (mr_has_bit(mr_conflicts_of(walk, vertex), walk->members[place]))
			(void) recount(walk, walk->count, leave(walk, place));
	}
	enter(walk, vertex);
	(void) recount(walk, vertex, walk->count);
}

/* The cheapest of a set, with random ties; MR_NONE if it is empty. */
static uint32
choose(MrWalk *walk, const uint64 *set, const uint32 *cost)
{
	uint32 salt = (uint32) mr_random(walk->random);
	uint64 cheapest = PG_UINT64_MAX;
	uint32 chosen = MR_NONE;
	int64 seen = 0;

	for (Size word = 0; word < walk->words; word++)
	{
		for (uint64 bits = set[word]; bits != 0; bits &= bits - 1, seen++)
		{
			uint32 v = (uint32) word * 64 + pg_rightmost_one_pos64(bits);
			uint64 key = (uint64) (cost ? cost[v] : 0) << 32 | (v ^ salt) * (uint32) MR_GOLDEN;

			chosen = key < cheapest ? v : chosen;
			cheapest = Min(key, cheapest);
		}
	}
	(void) mr_spend(&walk->steps, seen);
	return chosen;
}

void
mr_walk_climb(MrWalk *walk, const uint32 *cost)
{
	uint32 staying = walk->size; /* of the members that it had when it last grew */
	bool can_add;

	for (Size word = 0; word < walk->words; word++)
		walk->open[word] = walk->allowed[word] & ~walk->member_set[word];
	can_add = recount(walk, walk->count, walk->count);
	while (can_add || staying > 0)
	{
		uint32 vertex = choose(walk, can_add ? walk->addable : walk->swappable, cost);
		uint32 leaving = walk->count;

		if (vertex == MR_NONE)
			break;
		if (can_add)
			staying = walk->size + 1;
		else
		{
			uint32 place = walk->size - 1;

			while (!mr_has_bit(mr_conflicts_of(walk, vertex), walk->members[place]))
				place--;
			walk->steps.left -= (walk->size - place) / 2;
			staying -= place < staying;
			leaving = leave(walk, place);
		}
		enter(walk, vertex);
		can_add = recount(walk, vertex, leaving);
	}
}
