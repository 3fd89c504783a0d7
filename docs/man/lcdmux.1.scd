lcdmux(1) "lcdmux @PROJECT_VERSION@"

# NAME

lcdmux - send commands to the display daemon

# SYNOPSIS

*lcdmux* [*-H* _HOST_[:_PORT_] | *--instance* _NAME_] [*-f*] _COMMAND_ [_ARGUMENT_]...

# DESCRIPTION

*lcdmux* sends one command to *lcdmuxd*(8) and prints the answer. The same
commands, except *snapshot*, work as lines on TCP port 4478.

A _screen_ is a named list of rows. Screens of the highest priority take turns,
and outlive the command that made them. A _message_ interrupts them for a while.

A _NAME_ is 1 to 64 letters, digits, underscores and hyphens. Rows count from 1.
A duration is 500ms, 5s, 1.5m, 2h, 1d, or a number of seconds. _TEXT_ is shown as
it is and never evaluated; a tab in it is a gap that stretches, and *-* reads it
from standard input, where a carriage return starts its line anew.

# OPTIONS

*-H*, *--host* _HOST_[:_PORT_]
	The daemon to ask; by default localhost, port 4478.

*--instance* _NAME_
	Ask the daemon of a further panel on this machine, at the first address of
	*listen* in the configuration that *lcdmuxd --instance* _NAME_ reads. It
	goes before $LCDMUX_HOST.

*-f*, *--follow*
	With *-* as _TEXT_, send the command anew for each line of standard input. A
	carriage return also ends a line. With *set* _NAME_ *all*, the screen shows
	the last lines that fit.

*-h*, *--help*
	List the commands.

*--version*
	Print the version.

*--complete* [_WORD_]...
	List what can follow these words, for shell completion.

# COMMANDS

## Messages

*say* [_KEY_=_VALUE_]... [*--*] _TEXT_
	Show a message, wrapped at words. See *KEYS*.

*dismiss* [_ID_|*all*]
	End the showing message, that one, or all.

## Screens

*set* _NAME_ _ROW_ [_TEXT_]
	Set a row, creating the screen. The _ROW_ *all* replaces every row with
	the lines of _TEXT_.

*layout* _NAME_ _ROW_ _TEMPLATE_
	As *set*, with a template; see *lcdmux.conf*(5).

*screen* _NAME_ [_KEY_=_VALUE_]...
	Set options, creating the screen. See *KEYS*.

*when* _NAME_ [_EXPRESSION_]
	Show the screen only while the expression holds.

*del* _NAME_
	Delete a screen. One from the configuration cannot be changed or deleted.

*var* _NAME_ [_TEXT_]
	Set var._NAME_ for templates, or without _TEXT_ unset it. JSON is read as
	JSON.

## Rotation and light

*show* _NAME_
	Go to that screen for one turn.

*next*, *prev*
	Go to the next or the previous screen.

*hold* [_NAME_], *resume*
	Stop the rotation, here or on that screen; start it again.

*backlight* *on*|*off*|*auto*
	Switch the light, where the module allows it.

*power* *on*|*off*
	Blank the panel and its light, keeping the content.

*brightness* _N_|*auto*
	Dim the light, from 0 to 100, where the display allows it.

*color* _COLOR_|*auto*
	Colour the light, where the display allows it: a name or #rrggbb.

## Actions and menus

These need *remote_actions* in the daemon's configuration.

*do* _ACTION_ [_VALUE_]
	Run an action of the configuration. One with a range or options takes a
	_VALUE_, or *+=*_N_ or *-=*_N_ to step from its present value.

*menu* [_MENU_]
	Open the first menu, or that one.

*key* *up*|*down*|*cw*|*ccw*|*enter*|*back* [*pressed*]
	Press a key. *pressed* says that a person did: it then cannot answer Yes in
	the first half second of a question.

## Looking

*get* [*pixels*]
	Print what the panel shows. With *pixels*, each cell is 16 hex digits, two
	for each row of dots; an OLED gives a line of hex for each row of pixels,
	the leftmost in the highest bit.

*list* [*json*]
	Print the screens.

*status* [*json*]
	Print the health of panel and connections, counters, and what each source
	has heard.

*why* _NAME_
	Say why a screen is not showing, why a value in a screen, action or menu is
	missing, or what a source last heard.

*watch*
	Show a live picture of the panel in the terminal, until q is pressed. The
	arrows up and down are sent as *key*; right or Return is *enter*, and left
	or Backspace is *back*.

*snapshot* _FILE.svg_
	Save a dot-matrix picture of the panel, as SVG. A name that promises another
	format, such as x.png, is refused.

## The connection

*ping*
	Check that the daemon answers.

*help* [_COMMAND_]
	List the commands, or explain one.

*auth* _TOKEN_, *quit*
	Present the token; close the connection. These are for *nc*(1) and the
	like, as *lcdmux* does both by itself.

# KEYS

*priority=* (say, screen)
	*hidden*, *low*, *normal* (the default for screens), *high* (for messages)
	or *alert*. A hidden screen appears only through *show* or *hold*. An
	alert also turns on the display and its light.

*ttl=* (say, screen)
	Drop a message that has waited for so long (10m), or a screen that no
	command has named for so long (*off*).

*blink=* (say, screen)
	With *on*, flash the backlight, or else the text.

*for=* (say)
	How long each part of the message shows (5s), or *forever*: until
	*dismiss*.

*id=* (say)
	Replace the waiting or showing message that has this id.

*bar=* (say)
	Add a bar of so many percent on the last row.

*dwell=* (screen)
	How long each turn lasts (5s).

*overflow=* (screen)
	*scroll* (the default) or *cut* a row that is too wide.

*color=* (screen)
	The colour of the light while it shows.

*font=* (screen)
	On an OLED: *small*, *medium*, *large*, *huge*, or *auto* for the largest in
	which every row fits.

*items=* (screen)
	Makes it a page of these items, in place of its rows; see *lcdmux.conf*(5).

*title=* (screen)
	Heads the items, on a display of more than two rows.

*graph=* (screen)
	The window of the history that each number among the items gets, or *off*.

*keep=* (screen)
	With *yes*, the screen survives restarts.

# ENVIRONMENT

*LCDMUX_HOST*
	The default for *-H*.

*LCDMUX_TOKEN*
	The token, for a daemon that has a *token_file*.

# EXIT STATUS

0 done, 1 refused by the daemon, 2 wrong usage, 3 daemon unreachable.

# EXAMPLES

```
lcdmux say for=10s Door open
uptime -p | lcdmux set machine 1 -
journalctl -f -o cat | lcdmux -f set log all -
lcdmux layout room 1 'Room{{ fill }}{{ var.t | round(1) }} C'
lcdmux var t 21.46
```

# SEE ALSO

*lcdmuxd*(8), *lcdmux.conf*(5)

The manual, with the wiring, the template reference and examples, is in
_@CMAKE_INSTALL_FULL_DOCDIR@_. Its _README.md_ lists the pages.
