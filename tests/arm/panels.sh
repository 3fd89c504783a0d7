# shellcheck shell=dash
# Drives one panel after another with the configurations in /panels, for panels.py to check.

await() {
	for _ in $(seq 300); do
		"$@" >/dev/null 2>&1 && return
		sleep 0.1
	done
	return 1
}

heals() {
	lcdmux status json | sed -n 's/.*"panel_heals": *\([0-9]*\).*/\1/p'
}

has_healed_since() {
	[ "$(heals)" -gt "$(($1 + 1))" ]
}

# The CPU time of the daemon's loop, and how often it was switched out.
activity() {
	cut -d ' ' -f 14,15 "/proc/$1/task/$1/stat"
	grep ctxt_switches "/proc/$1/status"
}

sleeps() {
	for _ in $(seq 10); do
		before=$(activity "$1") && sleep 1 && [ "$(activity "$1")" = "$before" ] && return
	done
	return 1
}

rm /dev/i2c-1 # the video port's, where each transfer takes seconds to time out
lcdmuxd --probe
for config in /panels/*.conf; do
	lcdmuxd --config "$config" &
	await lcdmux ping &&
		lcdmux set page all - <"${config%.conf}.txt" &&
		await has_healed_since "$(heals)" &&
		echo "painted and healed: $config"
	sleeps $! && echo "asleep when idle: $config"
	kill $!
	wait $!
done
