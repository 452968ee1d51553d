package Exact;

# Optima of tiny instances, by exhaustive search.  Vertices are 0 .. n - 1, and
# an edge is [u, v, weight], with no loops and no pair twice.
use strict;
use warnings;

use List::Util qw(any max min sum0);

sub _matching_from {
	my ($edges, $first, $capacity, $known) = @_;
	return 0 if $first == @{$edges};

	return $known->{"$first @{$capacity}"} //= do {
		my ($u, $v, $weight) = @{ $edges->[$first] };
		my @after = @{$capacity};

		# A vertex's capacity no longer matters after its last edge.
		$after[$u] = 0 if !any { $_->[0] == $u } @{$edges}[ $first + 1 .. $#{$edges} ];
		my $best = _matching_from($edges, $first + 1, \@after, $known);
		if ($weight > 0 && $capacity->[$u] && $capacity->[$v]) {
			$after[$_] = max($after[$_] - 1, 0) for $u, $v;
			$best = max($best, $weight + _matching_from($edges, $first + 1, \@after, $known));
		}
		$best;
	};
}

# The edges must be sorted, each with u < v.
sub matching {
	my ($edges, $capacity) = @_;
	return _matching_from($edges, 0, $capacity, {});
}

sub _independent_sets {
	my ($n, $edges) = @_;
	my @beside = (0) x $n;
	my @sets = (0);

	$beside[ $_->[1] ] |= 1 << $_->[0] for @{$edges};
	for my $v (0 .. $n - 1) {
		push @sets, map { $_ | 1 << $v } grep { !($_ & $beside[$v]) } @sets;
	}
	return @sets;
}

sub _members {
	my ($n, $mask) = @_;
	return grep { $mask >> $_ & 1 } 0 .. $n - 1;
}

sub independent_set {
	my ($n, $edges) = @_;
	return max map { scalar _members($n, $_) } _independent_sets($n, $edges);
}

sub clique {
	my ($n, $edges) = @_;
	my %is_edge = map { ("$_->[0] $_->[1]" => 1) } @{$edges};
	my @missing;

	for my $u (0 .. $n - 1) {
		push @missing, map { [ $u, $_ ] } grep { !$is_edge{"$u $_"} } $u + 1 .. $n - 1;
	}
	return independent_set($n, \@missing);
}

# "forced" is a bit mask.
sub vertex_cover {
	my ($weight, $edges, $forced) = @_;
	my $n = @{$weight};
	return min map { sum0 @{$weight}[ _members($n, ~$_) ] } grep { !($_ & $forced) } _independent_sets($n, $edges);
}

# Sets are bit masks.
sub set_cover {
	my ($sets, $weight) = @_;
	my %cheapest = (0 => 0);

	for my $i (0 .. $#{$sets}) {
		my %before = %cheapest;
		for my $covered (keys %before) {
			my $cost = $before{$covered} + $weight->[$i];
			$cheapest{ $covered | $sets->[$i] } = min($cost, $cheapest{ $covered | $sets->[$i] } // $cost);
		}
	}
	return $cheapest{ max keys %cheapest };
}

sub _can_color {
	my ($earlier, $colors, @color) = @_;
	return 1 if @color == @{$earlier};

	my %taken = map { ($color[$_] => 1) } @{ $earlier->[ scalar @color ] };
	return any { !$taken{$_} && _can_color($earlier, $colors, @color, $_) } 1 .. min($colors, 1 + max(0, @color));
}

sub chromatic_number {
	my ($n, $edges) = @_;
	my @earlier = map { [] } 1 .. $n;
	my $colors = 1;

	push @{ $earlier[ $_->[1] ] }, $_->[0] for @{$edges};
	$colors++ while !_can_color(\@earlier, $colors);
	return $colors;
}

1;
