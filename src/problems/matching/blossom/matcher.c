/*
 * matcher.c
 *	  Brings edges into the matcher, gives it a feasible start, and reads its answer.
 *
 * The greedy start, and the repair of duals for edges that come late, are after Cook
 * and Rohe, "Computing minimum-weight perfect matchings" (1999).
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "problems/matching/blossom/matcher.h"

MrDualScale
mr_dual_scale(double ceiling, int bits)
{
	int exponent;
	int shift;

	(void) frexp(ceiling, &exponent);
	shift = bits - 1 - exponent;
	return (MrDualScale){ceiling, {ldexp(1, shift / 2), ldexp(1, shift - shift / 2)}};
}

MrMatcher *
mr_matcher_create(MrBudget *budget, uint32 vertex_count, const MrBlossomTerms *terms)
{
	MrMatcher *matcher = mr_array(budget, MrMatcher, 1);

	*matcher = (MrMatcher){
		.budget = budget,
		.terms = *terms,
		.vertex_count = vertex_count,
		.spare_blossom = MR_NONE,
		.unused_blossom = vertex_count,
		.vertex = mr_array(budget, MrBlossomVertex, vertex_count),
		.group = mr_array(budget, MrGroup, vertex_count),
		.step = mr_array(budget, MrCycleStep, vertex_count + vertex_count / 2),
		.blossom = mr_array(budget, MrBlossom, vertex_count / 2),
		.cycle = mr_array(budget, uint32, vertex_count),
	};
	for (uint32 v = 0; v < vertex_count; v++)
	{
		uint8 rule = terms->rule ? terms->rule[v] : MR_MAY_PAIR;

		CHECK_FOR_INTERRUPTS();
		matcher->vertex[v] =
			(MrBlossomVertex){.dual = Max(terms->floor[rule], 0), .leader = v, .rule = rule};
		matcher->group[v] = (MrGroup){.mate = {v, MR_NONE}, .node = v};
	}
	return matcher;
}

void
mr_matcher_free(MrMatcher *matcher)
{
	mr_free(matcher->vertex);
	mr_free(matcher->group);
	mr_free(matcher->step);
	mr_free(matcher->blossom);
	mr_free(matcher->cycle);
	mr_free(matcher);
}

int64
mr_matcher_resident_bytes(int64 vertex_count)
{
	int64 per_vertex = sizeof(MrBlossomVertex) + sizeof(MrGroup) + sizeof(uint32) +
					   (3 * sizeof(MrCycleStep) + sizeof(MrBlossom)) / 2;

	return per_vertex * vertex_count + (int64) sizeof(MrMatcher);
}

int64
mr_matcher_bytes(int64 vertex_count, int64 edge_count)
{
	return mr_matcher_resident_bytes(vertex_count) + 2 * (int64) sizeof(MrMatcherArc) * edge_count +
		   (int64) (sizeof(MrEvent) + sizeof(uint32)) * (vertex_count + 2 + MR_QUEUE_BUCKETS);
}

bool
mr_terms_admit(const MrBlossomTerms *terms, MrEdge edge, double weight)
{
	const uint8 *rule = terms->rule;

	if (fabs(weight) > terms->scale.ceiling)
		return false;
	return rule == NULL ||
		   (rule[mr_low(edge)] != MR_MUST_NOT_PAIR && rule[mr_high(edge)] != MR_MUST_NOT_PAIR);
}

void
mr_append_admitted(const MrBlossomTerms *terms, const MrEdges *from, MrEdges *to)
{
	for (int64 i = 0; i < from->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (mr_terms_admit(terms, from->edge[i], from->weight[i]))
			mr_edges_append(to, from->edge[i], from->weight[i]);
	}
}

static inline void
put_arc(MrMatcherArc *arc, uint32 to, MrDual weight)
{
	arc->to = to;
	memcpy(arc->weight, &weight, sizeof(MrDual));
}

/* The edges are sorted, so each vertex's arcs come out in the order of its neighbours. */
static void
load_edges(MrMatcher *matcher, const MrEdges *edges)
{
	uint32 count = matcher->vertex_count;
	uint32 *first = mr_array0(matcher->budget, uint32, count + 2);

	for (int64 i = 0; i < edges->count; i++)
	{
		bool is_admitted = mr_terms_admit(&matcher->terms, edges->edge[i], edges->weight[i]);

		CHECK_FOR_INTERRUPTS();
		first[mr_low(edges->edge[i]) + 2] += is_admitted;
		first[mr_high(edges->edge[i]) + 2] += is_admitted;
	}
	for (uint32 v = 0; v < count; v++)
		first[v + 2] += first[v + 1];
	matcher->first_arc = first;
	matcher->arc = mr_array(matcher->budget, MrMatcherArc, first[count + 1]);
	for (int64 i = 0; i < edges->count; i++)
	{
		MrEdge edge = edges->edge[i];
		MrDual weight;

		CHECK_FOR_INTERRUPTS();
		if (!mr_terms_admit(&matcher->terms, edge, edges->weight[i]))
			continue;
		weight = mr_weight_in_units(&matcher->terms.scale, edges->weight[i]);
		if (matcher->terms.offset)
			weight += matcher->terms.offset[i];
		put_arc(&matcher->arc[first[mr_low(edge) + 1]++], mr_high(edge), weight);
		put_arc(&matcher->arc[first[mr_high(edge) + 1]++], mr_low(edge), weight);
	}
	matcher->queue.item_count = count + 1;
	matcher->queue.event = mr_array(matcher->budget, MrEvent, count + 1 + MR_QUEUE_BUCKETS);
}

static void
unload_edges(MrMatcher *matcher)
{
	mr_free(matcher->first_arc);
	mr_free(matcher->arc);
	mr_free(matcher->queue.event);
}

/* Half of each vertex's heaviest edge covers every edge. */
static void
guess_duals(MrMatcher *matcher)
{
	for (uint32 v = 0; v < matcher->vertex_count; v++)
	{
		MrDual dual = mr_dual_floor(matcher, v);

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = matcher->first_arc[v]; i < matcher->first_arc[v + 1]; i++)
			dual = Max(dual, mr_arc_weight(&matcher->arc[i]) / 2);
		matcher->vertex[v].dual = dual;
	}
}

static inline bool
is_in_blossom(const MrMatcher *matcher, uint32 v)
{
	return mr_blossom_led_by(matcher, mr_leader(matcher, v)) != NULL;
}

static inline bool
is_single(const MrMatcher *matcher, uint32 v)
{
	return !is_in_blossom(matcher, v) && matcher->group[v].mate.outside == MR_NONE;
}

/* Lowers an unmatched vertex's dual as far as it can go, and takes a mate if that offers one. */
static void
match_if_tight(MrMatcher *matcher, uint32 v)
{
	MrDual least = mr_dual_floor(matcher, v);
	uint32 mate = MR_NONE;

	for (uint32 i = matcher->first_arc[v]; i < matcher->first_arc[v + 1]; i++)
	{
		const MrMatcherArc *arc = &matcher->arc[i];
		MrDual needed = mr_arc_weight(arc) - mr_base_dual(matcher, arc->to);

		if (needed > least || (needed == least && mate == MR_NONE))
		{
			least = needed;
			mate = is_single(matcher, arc->to) ? arc->to : MR_NONE;
		}
	}
	matcher->vertex[v].dual = least;
	if (mate != MR_NONE)
	{
		matcher->group[v].mate = (MrLink){v, mate};
		matcher->group[mate].mate = (MrLink){mate, v};
	}
}

static void
match_greedily(MrMatcher *matcher)
{
	for (uint32 v = 0; v < matcher->vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		if (is_single(matcher, v))
			match_if_tight(matcher, v);
	}
}

/* The fractional matching is quick to find, and leaves few trees that need blossoms. */
void
mr_matcher_solve(MrMatcher *matcher, const MrEdges *edges, bool is_first, double *price)
{
	load_edges(matcher, edges);
	if (is_first)
		guess_duals(matcher);
	match_greedily(matcher);
	mr_grow_forest(matcher, true);
	if (price)
		mr_matcher_prices(matcher, price);
	mr_grow_forest(matcher, false);
	unload_edges(matcher);
}

/* Raises the duals of a group's vertices, which loosens the edge to its mate. */
static void
raise_group(MrMatcher *matcher, uint32 leader, MrDual amount)
{
	MrLink *mate = &matcher->group[leader].mate;

	matcher->vertex[leader].dual += amount;
	if (amount == 0 || mate->outside == MR_NONE)
		return;
	matcher->group[mr_leader(matcher, mate->outside)].mate.outside = MR_NONE;
	mate->outside = MR_NONE;
}

/* Opens the outermost blossom around a vertex, and shares its dual out.  No edge loses slack. */
static void
dissolve_around(MrMatcher *matcher, uint32 v)
{
	uint32 leader = mr_leader(matcher, v);

	raise_group(matcher, leader, mr_blossom_led_by(matcher, leader)->dual / 2);
	(void) mr_open_blossom(matcher, leader);
}

/* What it costs to raise a vertex's dual: a mate, and every blossom around it. */
static inline uint32
disturbance_at(const MrMatcher *matcher, uint32 v)
{
	return is_single(matcher, v) ? 0 : mr_group_size(matcher, mr_leader(matcher, v));
}

/* Makes the duals feasible for an edge that is about to be loaded. */
void
mr_matcher_cover_edge(MrMatcher *matcher, MrEdge edge, double weight)
{
	MrDual units = mr_weight_in_units(&matcher->terms.scale, weight);

	for (;;)
	{
		uint32 u = mr_low(edge);
		uint32 v = mr_high(edge);
		MrDual lacking = units - mr_base_dual(matcher, u) - mr_base_dual(matcher, v);

		if (lacking <= 0)
			return;
		if (disturbance_at(matcher, u) < disturbance_at(matcher, v))
			v = u;
		if (is_in_blossom(matcher, v))
			dissolve_around(matcher, v);
		else
			raise_group(matcher, v, lacking);
	}
}

/* Rounds up, so that the prices still cover every edge. */
static double
dual_as_weight(const MrDualScale *scale, MrDual dual)
{
	double units = (double) dual;
	double weight;

	if ((MrDual) units < dual)
		units = nextafter(units, INFINITY);
	weight = units / 2 / scale->factor[1] / scale->factor[0];
	return weight * scale->factor[0] * scale->factor[1] < units / 2 ? nextafter(weight, INFINITY)
																	: weight;
}

void
mr_matcher_prices(const MrMatcher *matcher, double *price)
{
	for (uint32 v = 0; v < matcher->vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		price[v] = dual_as_weight(&matcher->terms.scale, mr_base_dual(matcher, v));
	}
}

MrEdges
mr_matcher_finish(MrMatcher *matcher, const MrEdges *edges)
{
	MrEdges matching = mr_edges_create(matcher->budget, matcher->vertex_count / 2, true);

	for (uint32 v = 0; v < matcher->vertex_count; v++)
	{
		while (is_in_blossom(matcher, v))
		{
			uint32 leader = mr_leader(matcher, v);

			matcher->vertex[leader].dual += mr_blossom_led_by(matcher, leader)->dual / 2;
			(void) mr_open_blossom(matcher, leader);
		}
	}
	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (matcher->group[mr_low(edges->edge[i])].mate.outside == mr_high(edges->edge[i]))
			mr_edges_append(&matching, edges->edge[i], edges->weight[i]);
	}
	return matching;
}
