package Plot;

# Small SVG charts, side by side.
use strict;
use warnings;

use List::Util qw(max min);
use POSIX qw(ceil floor log10);

my ($WIDTH, $LEFT, $TOP, $RIGHT, $BOTTOM, $LEGEND, $LINE) = (450, 84, 34, 426, 250, 308, 17);
my @COLORS = ('#0072b2', '#d55e00', '#009e73', '#cc79a7', '#8a6d00', '#555555');

# An axis is { label, log }.  Returns its ticks and a function from values to the range 0 to 1.
sub _scale {
	my ($axis, @values) = @_;
	my ($low, $high) = (min(@values), max(@values));

	if ($axis->{log}) {
		($low, $high) = (floor(log10($low)), ceil(log10($high) + 1e-9));
		return ([ map { 10**$_ } $low .. $high ], sub { (log10($_[0]) - $low) / ($high - $low) });
	}
	$low = 0 if $low < $high / 2;
	my $span = $high - $low || 1;
	my $step = min grep { $_ >= $span / 6 } map { $_ * 10**floor(log10($span / 6)) } 1, 2, 5, 10;
	($low, $high) = (floor($low / $step), floor($high / $step) + 1);
	return ([ map { $_ * $step } $low .. $high ], sub { ($_[0] / $step - $low) / ($high - $low) });
}

sub _text {
	my ($x, $y, $text, $attributes) = @_;
	return sprintf '<text x="%.1f" y="%.1f" %s>%s</text>', $x, $y, $attributes // 'text-anchor="middle"', $text;
}

sub _series {
	my ($number, $name, @points) = @_;
	my $color = $COLORS[$number];
	my ($x, $y) = ($LEFT, $LEGEND + $LINE * $number);

	return (
		sprintf('<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>', join(' ', map { "$_->[0],$_->[1]" } @points), $color),
		(map { qq{<circle cx="$_->[0]" cy="$_->[1]" r="4" fill="$color"/>} } @points, [ $x, $y - 4 ]),
		_text($x + 10, $y, $name, ''));
}

# A chart is { title, x, y, series }, and a series is [name, [x, y], ...].
sub _chart {
	my ($chart) = @_;
	my @points = map { @{$_}[ 1 .. $#{$_} ] } @{ $chart->{series} };
	my ($x_ticks, $x_share) = _scale($chart->{x}, map { $_->[0] } @points);
	my ($y_ticks, $y_share) = _scale($chart->{y}, map { $_->[1] } @points);
	my $x_of = sub { sprintf '%.1f', $LEFT + $x_share->(@_) * ($RIGHT - $LEFT) };
	my $y_of = sub { sprintf '%.1f', $BOTTOM - $y_share->(@_) * ($BOTTOM - $TOP) };
	my $middle = ($LEFT + $RIGHT) / 2;
	my @parts = (
		_text($middle, 20, $chart->{title}, 'text-anchor="middle" font-weight="bold"'),
		_text($middle, $BOTTOM + 36, $chart->{x}{label}),
		_text(-($TOP + $BOTTOM) / 2, 16, $chart->{y}{label}, 'text-anchor="middle" transform="rotate(-90)"'));

	for my $tick (@{$x_ticks}) {
		push @parts, sprintf('<path d="M%s %dV%d" stroke="#ddd"/>', $x_of->($tick), $TOP, $BOTTOM), _text($x_of->($tick), $BOTTOM + 17, $tick);
	}
	for my $tick (@{$y_ticks}) {
		push @parts, sprintf('<path d="M%d %sH%d" stroke="#ddd"/>', $LEFT, $y_of->($tick), $RIGHT),
		  _text($LEFT - 6, $y_of->($tick) + 4, $tick, 'text-anchor="end"');
	}
	for my $number (0 .. $#{ $chart->{series} }) {
		my ($name, @own) = @{ $chart->{series}[$number] };
		push @parts, _series($number, $name, map { [ $x_of->($_->[0]), $y_of->($_->[1]) ] } @own);
	}
	return @parts;
}

sub write_svg {
	my ($path, @charts) = @_;
	my $width = $WIDTH * @charts;
	my $height = $LEGEND + $LINE * max map { scalar @{ $_->{series} } } @charts;

	open my $file, '>', $path or die "$path: $!\n";
	print {$file} map { "$_\n" }
	  qq{<svg xmlns="http://www.w3.org/2000/svg" width="$width" height="$height" font-family="sans-serif" font-size="12">},
	  qq{<rect width="$width" height="$height" fill="white"/>},
	  (map { (sprintf('<g transform="translate(%d)">', $WIDTH * $_), _chart($charts[$_]), '</g>') } 0 .. $#charts), '</svg>';
	close $file or die "$path: $!\n";
	return;
}

1;
