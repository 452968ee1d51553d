/*
 * bidding.c
 *	  Nearly solves a kernel by an auction, so that few and short paths are left to find.
 *
 * Epsilon-relaxation with scaling (Bertsekas 1986; Goldberg and Tarjan 1990).  An edge may
 * disagree with the prices by epsilon.  A vertex of the falling side that has too few edges
 * takes its best and lowers its price; one of the other side that has too many gives up its
 * worst and raises its price.  When none is left, the sides change roles.
 *
 * It works in doubles and may stop anywhere, since shortest paths are exact from any start.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/matching/assignment/flow/bidding.h"

/* Below this, shortest paths are as quick by themselves. */
#define FEWEST_VERTICES 256

/* Epsilon shrinks by this factor.  More means fewer phases, but longer ones. */
#define SCALING 6

/* The last epsilon, as a share of a typical gain.  Less takes longer, and leaves fewer paths. */
#define FINEST_SHARE 0x1p-22

/* The same as a share of the gains' grain, to which prices are rounded in the end. */
#define SHARE_OF_GRAIN 0x1p-9

/* A smaller step, as a share of a price, could be lost to rounding. */
#define SMALLEST_STEP 0x1p-48

/* In passes over the edges.  A longer first phase is a price war, which a larger epsilon ends. */
#define PATIENCE 8

/* In passes over the edges.  After this many, shortest paths take over. */
#define MOST_PASSES 1000

/* The number of gains from which a typical one is taken. */
#define SAMPLED_GAINS 256

/* Of the lowest quarter of the gains over the lowest sixteenth.  Beyond it, no epsilon suits all.
 */
#define WIDEST_SPREAD 1024

/* A vertex's arcs are fetched this many turns ahead, and its node twice as many. */
#define LOOKAHEAD 4

typedef struct Auction
{
	MrNetwork *network;
	double threshold[2][2]; /* as in the network */
	double epsilon;
	int falling_side;
	double *price;	/* by vertex */
	double *values; /* of one vertex's arcs */
	int64 arcs_read;

	/* A ring of the vertices whose loads may be wrong.  A node's "place" says if it is there. */
	uint32 *queue;
	uint32 front;
	uint32 waiting;
} Auction;

/* What a vertex may change in its turn.  For a rising one, all values and prices are negated. */
typedef struct Turn
{
	double sign;
	uint32 first; /* of the arcs that it can flip */
	uint32 end;
	uint32 wanted;	/* flips, before it meets another threshold */
	double reserve; /* the threshold, below which no flip is worth making */
} Turn;

static inline double
threshold_of(const Auction *auction, uint32 vertex, uint32 k)
{
	const MrNode *node = &auction->network->node[vertex];

	if (k > node->maximum)
		return INFINITY;
	return auction->threshold[mr_node_side(auction->network, vertex)][k > node->minimum];
}

static inline double
value_of(const Auction *auction, uint32 a)
{
	const MrArc *arc = &auction->network->arc[a];

	return arc->gain - auction->price[arc->head];
}

static inline uint32 *
place_in_queue(const Auction *auction, uint32 position)
{
	uint32 at = auction->front + position;
	uint32 count = mr_node_count(auction->network);

	return &auction->queue[at < count ? at : at - count];
}

/* Returns whether its load is wrong in the way that its side now corrects. */
static inline bool
plan_turn(const Auction *auction, uint32 vertex, Turn *turn)
{
	const MrNode *node = &auction->network->node[vertex];
	uint32 load = node->load;

	if (mr_node_side(auction->network, vertex) == auction->falling_side)
		*turn = (Turn){1, node->first + load, node[1].first,
					   (load < node->minimum ? node->minimum : node->maximum) - load,
					   threshold_of(auction, vertex, load + 1)};
	else
		*turn = (Turn){-1, node->first, node->first + load,
					   load - (load > node->maximum ? node->maximum : node->minimum),
					   load > 0 ? -threshold_of(auction, vertex, load) : INFINITY};
	return turn->sign * auction->price[vertex] > turn->reserve;
}

static inline void
call_if_wrong(Auction *auction, uint32 vertex)
{
	MrNode *node = &auction->network->node[vertex];
	Turn turn;

	if (node->place || !plan_turn(auction, vertex, &turn))
		return;
	node->place = true;
	*place_in_queue(auction, auction->waiting++) = vertex;
}

static inline void
flip(Auction *auction, uint32 vertex, const Turn *turn, uint32 a)
{
	uint32 head = auction->network->arc[a].head;

	if (turn->sign > 0)
		mr_network_choose(auction->network, vertex, a);
	else
		mr_network_give_up(auction->network, vertex, a);
	call_if_wrong(auction, head);
}

/* This and the next return the best value that they leave, or the reserve if that is more. */
static inline double
flip_one(Auction *auction, uint32 vertex, const Turn *turn)
{
	double best_value = turn->reserve;
	double next_value = turn->reserve;
	uint32 best = MR_NONE;

	for (uint32 a = turn->first; a < turn->end; a++)
	{
		double value = turn->sign * value_of(auction, a);
		double lesser = Min(value, best_value);

		next_value = Max(next_value, lesser);
		best = value > best_value ? a : best;
		best_value = Max(best_value, value);
	}
	if (best != MR_NONE)
		flip(auction, vertex, turn, best);
	return next_value;
}

/* A flip swaps its arc towards the boundary, so this goes away from there. */
static double
flip_several(Auction *auction, uint32 vertex, const Turn *turn)
{
	uint32 count = turn->end - turn->first;
	uint32 ties = turn->wanted;
	double next_value = turn->reserve;

	for (uint32 i = 0; i < count; i++)
		auction->values[i] = turn->sign * value_of(auction, turn->first + i);
	if (count > turn->wanted)
		next_value = fmax(next_value, mr_select(auction->values, count, turn->wanted));
	for (uint32 i = 0; i < count; i++)
		ties -= auction->values[i] > next_value;
	if (next_value == turn->reserve)
		ties = 0;
	for (uint32 i = 0; i < count; i++)
	{
		uint32 a = turn->sign > 0 ? turn->first + i : turn->end - 1 - i;
		double value = turn->sign * value_of(auction, a);
		bool takes_tie = value == next_value && ties > 0;

		ties -= takes_tie;
		if (value > next_value || takes_tie)
			flip(auction, vertex, turn, a);
	}
	return next_value;
}

static inline void
look_ahead(const Auction *auction)
{
	const MrNetwork *network = auction->network;
	const MrNode *node;
	uint32 end;

	if (auction->waiting <= 2 * LOOKAHEAD)
		return;
	mr_prefetch(&network->node[*place_in_queue(auction, 2 * LOOKAHEAD)]);
	node = &network->node[*place_in_queue(auction, LOOKAHEAD)];
	end = mr_node_side(network, node - network->node) == auction->falling_side
			  ? node[1].first
			  : node->first + node->load;
	for (uint32 a = node->first; a < end; a += MR_CACHE_LINE / sizeof(MrArc))
		mr_prefetch(&network->arc[a]);
}

static void
take_turn(Auction *auction)
{
	uint32 vertex = auction->queue[auction->front];
	Turn turn;

	CHECK_FOR_INTERRUPTS();
	look_ahead(auction);
	auction->front = (uint32) (place_in_queue(auction, 1) - auction->queue);
	auction->waiting--;
	auction->network->node[vertex].place = false;
	while (plan_turn(auction, vertex, &turn))
	{
		double left = turn.wanted == 1 ? flip_one(auction, vertex, &turn)
									   : flip_several(auction, vertex, &turn);
		double step = Max(auction->epsilon, SMALLEST_STEP * fabs(left));

		auction->price[vertex] = turn.sign * Max(left - step, turn.reserve);
		auction->arcs_read += turn.end - turn.first + 1;
	}
}

/* Returns whether every load came right before the auction had lasted so many passes. */
static bool
take_turns(Auction *auction, int64 passes)
{
	int64 most = Min(passes, MOST_PASSES) *
				 (mr_network_edge_count(auction->network) + mr_node_count(auction->network));

	while (auction->waiting > 0 && auction->arcs_read < most)
		take_turn(auction);
	return auction->waiting == 0;
}

static void
start_turns(Auction *auction, int falling_side)
{
	auction->falling_side = falling_side;
	for (uint32 v = 0; v < mr_node_count(auction->network); v++)
		call_if_wrong(auction, v);
}

/* Makes every edge agree with the prices to within a new epsilon. */
static void
tighten(Auction *auction)
{
	MrNetwork *network = auction->network;
	int side = network->scarce_side;

	for (uint32 v = network->side_start[side]; v < network->side_start[side + 1]; v++)
	{
		const MrNode *node = &network->node[v];
		double price = auction->price[v];

		CHECK_FOR_INTERRUPTS();
		for (uint32 a = node->first + node->load; a < node[1].first; a++)
			price = Max(price, value_of(auction, a) - auction->epsilon);
		for (uint32 a = node->first + node->load; a-- > node->first;)
		{
			if (value_of(auction, a) < price - auction->epsilon)
				mr_network_give_up(network, v, a);
		}
		auction->price[v] = price;
	}
}

static bool
hold_first_phase(Auction *auction)
{
	tighten(auction);
	start_turns(auction, auction->network->scarce_side);
	for (int64 passes = PATIENCE; !take_turns(auction, passes); passes += PATIENCE)
	{
		if (passes >= MOST_PASSES)
			return false;
		if (auction->epsilon * SCALING < auction->network->full_bonus)
			auction->epsilon *= SCALING;
	}
	return true;
}

static bool
hold_next_phase(Auction *auction)
{
	auction->epsilon /= SCALING;
	tighten(auction);
	start_turns(auction, auction->network->scarce_side);
	if (!take_turns(auction, MOST_PASSES))
		return false;
	start_turns(auction, 1 - auction->network->scarce_side);
	return take_turns(auction, MOST_PASSES);
}

/* The lower quartile of the magnitudes above 0, which huge markers do not sway; 0 if none fits. */
static double
typical_gain(const MrNetwork *network)
{
	int64 edges = mr_network_edge_count(network);
	double gains[SAMPLED_GAINS];
	uint32 count = 0;
	double quartile;

	for (int64 i = 0; i < SAMPLED_GAINS && edges > 0; i++)
	{
		gains[count] = fabs(network->arc[i * edges / SAMPLED_GAINS].gain);
		count += gains[count] > 0;
	}
	if (count == 0)
		return 0;
	quartile = mr_select(gains, count, count * 3 / 4);
	return quartile <= WIDEST_SPREAD * mr_select(gains, count, count * 15 / 16) ? quartile : 0;
}

/* The greatest power of two that divides every gain. */
static double
grain_of_gains(const MrNetwork *network)
{
	double grain = INFINITY;

	for (int64 a = 0; a < mr_network_edge_count(network); a++)
	{
		double gain = fabs(network->arc[a].gain);
		uint64 bits = mr_double_bits(gain);
		double lowest_bit = bits << (MR_LIMB_BITS - DBL_MANT_DIG + 1) == 0
								? gain
								: gain - mr_bits_double(bits & (bits - 1));

		CHECK_FOR_INTERRUPTS();
		if (gain > 0)
			grain = Min(grain, lowest_bit);
	}
	return grain;
}

static Auction
open_auction(MrNetwork *network, double epsilon)
{
	uint32 count = mr_node_count(network);
	Auction auction = {.network = network,
					   .epsilon = epsilon,
					   .price = mr_array(network->budget, double, count),
					   .values = mr_array(network->budget, double, count),
					   .queue = mr_array(network->budget, uint32, count)};

	for (int side = 0; side < 2; side++)
	{
		for (int unit = 0; unit < 2; unit++)
			auction.threshold[side][unit] =
				mr_fixed_to_double(&network->prices.grid, network->threshold[side][unit]);
	}
	for (uint32 v = 0; v < count; v++)
	{
		auction.price[v] = threshold_of(&auction, v, 1);
		network->node[v].place = false;
	}
	return auction;
}

/* Some optimal prices are multiples of the grain, and rounding to them makes ties exact again. */
static void
hand_over_prices(const Auction *auction, double grain)
{
	MrNetwork *network = auction->network;
	const MrGrid *grid = &network->prices.grid;

	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		double price = auction->price[v];

		CHECK_FOR_INTERRUPTS();
		if (network->node[v].maximum == 0)
			continue;
		if (grain > auction->epsilon)
			price -= remainder(price, grain);
		mr_fixed_from_double(grid->limbs, grid->exponent, mr_exact_price(&network->prices, v),
							 price);
	}
}

void
mr_hold_auction(MrNetwork *network)
{
	double typical = mr_node_count(network) >= FEWEST_VERTICES ? typical_gain(network) : 0;
	Auction auction;
	double grain;
	bool goes_on;

	if (typical == 0)
		return;
	grain = grain_of_gains(network);
	auction = open_auction(network, typical);
	goes_on = hold_first_phase(&auction);
	while (goes_on && auction.epsilon > Max(typical * FINEST_SHARE, grain * SHARE_OF_GRAIN))
		goes_on = hold_next_phase(&auction);

	/* The prices of a war that never ended would be a worse start than none. */
	if (goes_on || auction.epsilon < typical)
		hand_over_prices(&auction, grain);
	mr_free(auction.price);
	mr_free(auction.values);
	mr_free(auction.queue);
}
