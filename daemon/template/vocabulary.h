/* The words that the daemon itself puts on the glass, and what [words] has in their place. */
#pragma once

/* The key of each under [words], and its English. */
/* clang-format off */
#define VOCABULARY(X) \
	/* menus, and the built-in screen */ \
	X(yes, "Yes") X(no, "No") X(menu, "Menu") X(failed, "Failed") \
	X(high, "High") X(no_network, "no network") \
	/* the labels of items from sys */ \
	X(host, "Host") X(ip, "IP") X(uptime, "Uptime") X(load, "Load") X(cpu, "CPU") \
	X(cpu_temperature, "CPU temperature") X(memory, "Memory") X(memory_used, "Memory used") \
	X(memory_total, "Memory total") X(disk, "Disk") X(interface, "Interface") \
	X(download, "Download") X(upload, "Upload") X(wifi, "Wi-Fi") X(signal, "Signal") \
	X(undervoltage, "Undervoltage") X(fan, "Fan") X(columns, "Columns") X(rows, "Rows") \
	X(graphic, "Graphic") \
	/* relative_time and its like */ \
	X(year, "year") X(years, "years") X(month, "month") X(months, "months") X(day, "day") \
	X(days, "days") X(hour, "hour") X(hours, "hours") X(minute, "minute") \
	X(minutes, "minutes") X(second, "second") X(seconds, "seconds") \
	/* states */ \
	X(on, "On") X(off, "Off") X(open, "Open") X(closed, "Closed") X(opening, "Opening") \
	X(closing, "Closing") X(stopped, "Stopped") X(locked, "Locked") X(unlocked, "Unlocked") \
	X(locking, "Locking") X(unlocking, "Unlocking") X(jammed, "Jammed") X(home, "Home") \
	X(away, "Away") X(clear, "Clear") X(detected, "Detected") X(normal, "Normal") \
	X(low, "Low") X(cold, "Cold") X(hot, "Hot") X(dry, "Dry") X(wet, "Wet") X(ok, "OK") \
	X(problem, "Problem") X(safe, "Safe") X(unsafe, "Unsafe") X(charging, "Charging") \
	X(not_charging, "Not charging") X(connected, "Connected") \
	X(disconnected, "Disconnected") X(moving, "Moving") X(not_moving, "Not moving") \
	X(running, "Running") X(not_running, "Not running") X(plugged_in, "Plugged in") \
	X(unplugged, "Unplugged") X(no_light, "No light") X(light_detected, "Light detected") \
	X(glass_break_detected, "Glass break detected") \
	X(tampering_detected, "Tampering detected") X(up_to_date, "Up-to-date") \
	X(installing, "Installing") X(skipped, "Skipped") \
	X(update_available, "Update available") X(heat, "Heat") X(cool, "Cool") \
	X(heat_cool, "Heat/Cool") X(auto, "Auto") X(fan_only, "Fan only") X(eco, "Eco") \
	X(electric, "Electric") X(gas, "Gas") X(heat_pump, "Heat pump") \
	X(high_demand, "High demand") X(performance, "Performance") X(idle, "Idle") \
	X(active, "Active") X(playing, "Playing") X(paused, "Paused") X(buffering, "Buffering") \
	X(standby, "Standby") X(recording, "Recording") X(streaming, "Streaming") \
	X(cleaning, "Cleaning") X(mowing, "Mowing") X(docked, "Docked") \
	X(returning, "Returning") X(returning_to_dock, "Returning to dock") X(error, "Error") \
	X(disarmed, "Disarmed") X(disarming, "Disarming") X(arming, "Arming") X(armed, "Armed") \
	X(armed_home, "Armed home") X(armed_away, "Armed away") X(armed_night, "Armed night") \
	X(armed_vacation, "Armed vacation") X(armed_custom_bypass, "Armed custom bypass") \
	X(pending, "Pending") X(triggered, "Triggered") X(above_horizon, "Above horizon") \
	X(below_horizon, "Below horizon") \
	/* weather */ \
	X(sunny, "Sunny") X(clear_night, "Clear, night") X(partly_cloudy, "Partly cloudy") \
	X(cloudy, "Cloudy") X(fog, "Fog") X(rainy, "Rainy") X(pouring, "Pouring") \
	X(hail, "Hail") X(snowy, "Snowy") X(snowy_rainy, "Snowy, rainy") \
	X(lightning, "Lightning") X(lightning_rainy, "Lightning, rainy") X(windy, "Windy") \
	X(windy_cloudy, "Windy, cloudy") X(exceptional, "Exceptional")
/* clang-format on */

#define AS_WORD_INDEX(key, english) WORD_##key,
enum { VOCABULARY(AS_WORD_INDEX) WORD_COUNT };

struct vocabulary {
	char *replacements[WORD_COUNT]; /* each owned by the configuration, or NULL */
};

/* The replacement for an English word of the list, borrowed; NULL if there is none. Accepts a NULL
 * vocabulary. */
const char *vocabulary_replacement(const struct vocabulary *vocabulary, const char *english);

/* That replacement, or else the English word itself. */
const char *vocabulary_word(const struct vocabulary *vocabulary, const char *english);
