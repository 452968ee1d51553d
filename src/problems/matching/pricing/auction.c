/*
 * auction.c
 *	  An auction on the bipartite double cover of a kernel: Bertsekas, "The Auction
 *	  Algorithm" (1988), with the capacities of Bertsekas and Castanon (1989).
 *
 * Every vertex is both a bidder and a lot, each with as many units as its
 * capacity.  A lot's price is the lowest bid that it holds, 0 until it is full.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/matching/pricing/market.h"

/* A line asked for this many bidders ago has arrived. */
#define LOOK_AHEAD 6

/* Of a bidder's arcs, so many are fetched ahead.  More would crowd out other bidders' lines. */
#define PREFETCHED_ARCS 16

/* What a bid costs beside its arcs, in steps. */
#define BID_STEPS 4

/* Bids are placed, and the outbid told, this many at a time, so that their cache misses overlap. */
#define BLOCK 24

/* While one vertex in so many waits, they bid in their order, and read the graph in its order. */
#define SORTED_SHARE 512

typedef struct Bid
{
	double amount;
	uint32 bidder;
	uint32 arc;
} Bid;

typedef struct Auction
{
	const MrMarket *market;
	double epsilon;
	double *price;
	Bid *bids;	   /* a min-heap for each lot */
	bool *is_won;  /* or bid for */
	uint32 *idle;  /* by bidder: units that hold nothing, and WAITING */
	uint32 *queue; /* circular */
	uint32 head;
	uint32 waiting;
	uint32 turns_left; /* until all who waited at the last sort have bid */
	uint64 *marks;	   /* a bit for each vertex, clear between sorts */

	/* Each block goes through these three stages, one at every turn. */
	Bid made[BLOCK];
	Bid located[BLOCK];
	Bid lost[BLOCK];
	int made_count;
	int located_count;
	int lost_count;
} Auction;

#define WAITING (1U << 31)

static inline uint32
queued(const Auction *auction, uint32 ahead)
{
	uint32 at = auction->head + ahead;

	return at < auction->market->graph.vertex_count ? at : at - auction->market->graph.vertex_count;
}

static inline void
tell_loser(Auction *auction, Bid bid)
{
	auction->is_won[bid.arc] = false;
	if ((auction->idle[bid.bidder] & WAITING) == 0)
		auction->queue[queued(auction, auction->waiting++)] = bid.bidder;
	auction->idle[bid.bidder] = (auction->idle[bid.bidder] + 1) | WAITING;
}

/* Returns the bid that loses, which may be this one, or have no amount. */
static inline Bid
place_bid(Auction *auction, Bid bid)
{
	const MrMarket *market = auction->market;
	uint32 lot = market->graph.neighbor[bid.arc];
	uint32 units = market->first_unit[lot + 1] - market->first_unit[lot];
	Bid *heap = auction->bids + market->first_unit[lot];
	Bid lowest = heap[0];
	uint32 at = 0;

	if (bid.amount <= lowest.amount)
		return bid;
	for (uint32 child = 1; child < units; at = child, child = 2 * at + 1)
	{
		child += child + 1 < units && heap[child + 1].amount < heap[child].amount;
		if (heap[child].amount >= bid.amount)
			break;
		heap[at] = heap[child];
	}
	heap[at] = bid;
	auction->price[lot] = heap[0].amount;
	return lowest;
}

static void
turn_blocks(Auction *auction)
{
	const MrMarket *market = auction->market;

	for (int i = 0; i < auction->lost_count; i++)
		tell_loser(auction, auction->lost[i]);
	auction->lost_count = 0;
	for (int i = 0; i < auction->located_count; i++)
	{
		Bid loser = place_bid(auction, auction->located[i]);

		mr_prefetch(&auction->is_won[loser.arc]);
		mr_prefetch(&auction->idle[loser.bidder]);
		auction->lost[auction->lost_count] = loser;
		auction->lost_count += loser.amount > 0;
	}
	for (int i = 0; i < auction->made_count; i++)
	{
		const uint32 *units = &market->first_unit[market->graph.neighbor[auction->made[i].arc]];

		auction->located[i] = auction->made[i];
		mr_prefetch(&auction->bids[units[0]]);
		mr_prefetch(&auction->bids[Min(units[0] + 2, units[1] - 1)]);
	}
	auction->located_count = auction->made_count;
	auction->made_count = 0;
}

/* Bids up to where the next best lot, which gains "alternative", would be as good. */
static inline void
make_bid(Auction *auction, uint32 bidder, uint32 arc, double alternative)
{
	const MrMarket *market = auction->market;
	double weight = mr_lengthen(market->graph.weight[arc]);

	mr_prefetch(&market->first_unit[market->graph.neighbor[arc]]);
	auction->is_won[arc] = true;
	auction->idle[bidder]--;
	auction->made[auction->made_count++] =
		(Bid){Min(weight, weight - alternative + auction->epsilon * weight), bidder, arc};
}

/* 0 if the bidder has the lot already; by a mask, since a branch would often be mispredicted. */
static inline double
gain_of(const Auction *auction, uint32 arc)
{
	const MrGraph *graph = &auction->market->graph;
	double gain = mr_lengthen(graph->weight[arc]) - auction->price[graph->neighbor[arc]];

	return mr_bits_double(mr_double_bits(gain) & ((uint64) auction->is_won[arc] - 1));
}

static inline void
bid_for_one(Auction *auction, uint32 bidder)
{
	int64 best = 0;
	int64 second = 0;
	uint32 best_arc = MR_NONE;

	/* Positive doubles order as their bits do, and integers are compared without branches. */
	mr_foreach_arc (arc, &auction->market->graph, bidder)
	{
		int64 gain = (int64) mr_double_bits(gain_of(auction, arc));
		int64 lesser = Min(gain, best);

		second = Max(second, lesser);
		best_arc = gain > best ? arc : best_arc;
		best = Max(best, gain);
	}
	if (best_arc != MR_NONE)
		make_bid(auction, bidder, best_arc, mr_bits_double(second));
}

/* The gain of the best lot that a bidder with so many idle units must do without. */
static double
next_best_gain(const Auction *auction, uint32 bidder, uint32 units)
{
	const MrGraph *graph = &auction->market->graph;
	double *gains = auction->market->scratch;
	double top[MR_FEW_GAINS] = {0};
	uint32 count = 0;

	if (units < MR_FEW_GAINS)
	{
		mr_foreach_arc (arc, graph, bidder)
			mr_note_gain(top, units + 1, gain_of(auction, arc));
		return top[units];
	}
	mr_foreach_arc (arc, graph, bidder)
	{
		gains[count] = gain_of(auction, arc);
		count += gains[count] > 0;
	}
	return count > units ? mr_select(gains, count, units) : 0;
}

static void
bid_for_many(Auction *auction, uint32 bidder)
{
	const MrGraph *graph = &auction->market->graph;
	uint32 units = auction->idle[bidder];
	double alternative = next_best_gain(auction, bidder, units);

	/* First the lots that beat the alternative, then those that equal it. */
	for (int pass = 0; pass < (alternative > 0 ? 2 : 1) && units > 0; pass++)
	{
		mr_foreach_arc (arc, graph, bidder)
		{
			double gain = gain_of(auction, arc);

			if (units == 0 || gain < alternative || (gain == alternative && pass == 0))
				continue;
			make_bid(auction, bidder, arc, alternative);
			units--;
			if (auction->made_count == BLOCK)
				turn_blocks(auction);
		}
	}
}

/* In three stages, each needing what the one before it fetched. */
static inline void
prefetch_bidders(const Auction *auction)
{
	const MrGraph *graph = &auction->market->graph;
	uint32 arc;
	uint32 end;

	if (auction->waiting <= 3 * LOOK_AHEAD)
		return;
	mr_prefetch(&graph->first[auction->queue[queued(auction, 3 * LOOK_AHEAD)]]);
	mr_prefetch(&auction->idle[auction->queue[queued(auction, 3 * LOOK_AHEAD)]]);
	arc = graph->first[auction->queue[queued(auction, 2 * LOOK_AHEAD)]];
	mr_prefetch(&graph->neighbor[arc]);
	mr_prefetch(&graph->weight[arc]);
	mr_prefetch(&auction->is_won[arc]);
	mr_prefetch(&graph->neighbor[arc] + 6);
	mr_prefetch(&graph->weight[arc] + 6);
	arc = graph->first[auction->queue[queued(auction, LOOK_AHEAD)]];
	end = Min(graph->first[auction->queue[queued(auction, LOOK_AHEAD)] + 1], arc + PREFETCHED_ARCS);
	for (; arc < end; arc++)
		mr_prefetch(&auction->price[graph->neighbor[arc]]);
}

static void
sort_queue(Auction *auction)
{
	uint32 count = 0;

	for (uint32 i = 0; i < auction->waiting; i++)
	{
		uint32 bidder = auction->queue[queued(auction, i)];

		auction->marks[bidder / 64] |= UINT64CONST(1) << bidder % 64;
	}
	auction->head = 0;
	for (uint32 word = 0; count < auction->waiting; word++)
	{
		for (uint64 bits = auction->marks[word]; bits != 0; bits &= bits - 1)
			auction->queue[count++] = 64 * word + pg_rightmost_one_pos64(bits);
		auction->marks[word] = 0;
	}
}

static inline uint32
next_bidder(Auction *auction)
{
	if (auction->turns_left == 0)
	{
		if (auction->waiting > auction->market->graph.vertex_count / SORTED_SHARE)
			sort_queue(auction);
		auction->turns_left = auction->waiting;
	}
	auction->turns_left--;
	return auction->queue[auction->head];
}

static void
let_next_bidder_bid(Auction *auction, MrSteps *steps)
{
	uint32 bidder = next_bidder(auction);

	(void) mr_spend(steps, BID_STEPS + mr_degree(&auction->market->graph, bidder));
	prefetch_bidders(auction);
	auction->head = queued(auction, 1);
	auction->waiting--;
	auction->idle[bidder] &= ~WAITING;
	if (auction->idle[bidder] == 1)
		bid_for_one(auction, bidder);
	else if (auction->idle[bidder] > 1)
		bid_for_many(auction, bidder);
}

static void
run_auction(Auction *auction, MrSteps *steps)
{
	for (;;)
	{
		if (auction->waiting > 0 && steps->left > 0 && auction->made_count < BLOCK)
			let_next_bidder_bid(auction, steps);
		else if (auction->made_count + auction->located_count + auction->lost_count > 0)
			turn_blocks(auction);
		else
			break;
	}
}

int64
mr_auction_bytes(int64 vertices, int64 units)
{
	return vertices * (int64) (sizeof(double) + 2 * sizeof(uint32)) + vertices / 8 +
		   units * (int64) sizeof(Bid);
}

bool *
mr_auction(const MrMarket *market, double epsilon, MrSteps *steps, double *price)
{
	uint32 count = market->graph.vertex_count;
	Auction auction = {.market = market,
					   .epsilon = epsilon,
					   .price = mr_array0(market->budget, double, count),
					   .bids = mr_array0(market->budget, Bid, market->first_unit[count]),
					   .is_won = mr_array0(market->budget, bool, mr_arc_count(&market->graph)),
					   .idle = mr_array(market->budget, uint32, count),
					   .queue = mr_array(market->budget, uint32, count),
					   .waiting = count,
					   .turns_left = count,
					   .marks = mr_array0(market->budget, uint64, count / 64 + 1)};

	for (uint32 v = 0; v < count; v++)
	{
		auction.queue[v] = v;
		auction.idle[v] = market->capacity[v] | WAITING;
	}
	run_auction(&auction, steps);

	/* A vertex is worth the mean of its price as a lot and its profit as a bidder. */
	for (uint32 v = 0; v < count; v++)
	{
		double gains[2];

		mr_marginal_gains(market, auction.price, v, gains);
		price[v] = (auction.price[v] + gains[0]) / 2;
	}
	mr_free(auction.price);
	mr_free(auction.bids);
	mr_free(auction.idle);
	mr_free(auction.queue);
	mr_free(auction.marks);
	return auction.is_won;
}
