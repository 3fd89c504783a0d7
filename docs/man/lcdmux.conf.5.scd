lcdmux.conf(5) "lcdmux @PROJECT_VERSION@"

# NAME

lcdmux.conf - configuration of the display daemon

# DESCRIPTION

*lcdmuxd*(8) reads _@LCDMUX_CONFIG_DIR@/lcdmux.conf_, and then _conf.d/\*.conf_
beside it. Every key is optional unless it is marked as required. An unknown or
repeated key is a mistake, and *lcdmuxd --check* reports all mistakes with file
and line. *systemctl reload lcdmuxd* applies a change.

The files hold *[section]* headers and _key_ = _value_ lines. A line that starts
with # or ; is a comment. A comment may also follow a header or a value, after
white space; but an unquoted row, *rows*, *title*, *label*, *payload*, *data*, *template*,
*value_template*, *pixels* or *password* runs to the end of its line. A value in
double quotes keeps its outer spaces, and any # or ;. Lists are separated by
commas. A relative path starts in the folder of the file that names it.

For *rows*, *items*, *value_template*, *template*, *brightness*, *payload* and *data*, the
value """ opens a text that runs to a line holding only """.

A duration is 500ms, 5s, 1.5m, 2h, 1d, or a number of seconds. A switch is on or
off, yes or no, true or false, 1 or 0. Below, a value after a key is its default.

# SECTIONS

## [display]

*model*
	amc2004a, amc0802b, wh2004a2 or mc20805a; or, with *size*, hd44780 (the
	common kind with a backpack), rw1063, aip31068 or st7032; or the OLEDs
	ssd1306, sh1106, sh1107 and ssd1309. Required with a *device*.

*size*
	Columns and rows, such as 20x4, where the model does not tell. For an OLED,
	pixels: 128x64 (the default) or 128x32; an ssd1306 may also be 96x16, 72x40,
	64x48 or 64x32. An sh1107 is 128x128 (its default) or 128x64.

*split* = yes
	Whether a 16x1 is wired as 8x2.

*interface*
	i2c, pcf8574, mcp23008, mcp23017, gpio, spi or virtual; by default the
	model's usual one, or spi for an OLED or RW1063 on a spidev.

*device*
	Such as /dev/i2c-1, /dev/gpiochip0 or /dev/spidev0.0. Without one, the
	panel is virtual.

*gpio_chip*
	The chip that has the *pins* of an SPI module; by default /dev/gpiochip0.

*address*
	On the I2C bus; by default 0x3c, or 0x27 for a PCF8574, 0x20 for an
	MCP230xx, and 0x3e for an aip31068 or st7032.

*bus_speed*
	The bus clock, such as 100k; by default what the kernel reports, else
	400k. On I2C this tells the clock and does not set it. On SPI it sets the
	clock, which for an OLED is 4M by default.

*pins*
	Expander bits or GPIO lines. A backpack's default is rs=0, rw=1, e=2,
	light=3, d4=4, d5=5, d6=6, d7=7; light=!3 inverts the light. A 40x4 needs
	e2 too. An OLED on SPI needs dc, and takes reset: dc=24, reset=25.

*rom* = a00
	The module's character ROM: a00 or a02.

*supply*, *contrast*
	Of an st7032: its voltage, 3.3 or 5; and 0 to 63.

*font*
	On an OLED: small (6x8, the default), medium (6x12), large (8x16) or huge
	(16x32).

*message_font*
	The same for messages, by default the display's; or auto, for the largest
	that fits, centred.

*flip*
	A switch: turn an OLED's picture upside down.

*column_offset*
	Where an OLED's glass starts in its memory, if not where the model's does.

*light_chip* = none
	What drives a coloured light: none, pca9633 or ktd2026.

*light_address*
	Of that chip, if not the usual one.

*dimmer*
	A PWM channel, such as /sys/class/pwm/pwmchip0/pwm0, or a folder of
	/sys/class/leds or /sys/class/backlight. The service needs a drop-in to
	reach it.

*slowdown* = 1
	Multiplies every wait, for slow clones.

*max_fps* = 10
	Frames a second, at most.

*scroll_step* = 350ms
	The time to scroll by one cell.

*heal* = 30s
	Repaint everything this often, unseen; or off.

*saver*
	Guards against burn-in; or off. A character module is swept after so long
	unchanged: by default never, or 30m for a wh2004a2. An OLED's picture
	shifts, by default.

*decimal_comma* = no
	Templates print 21,5 for 21.5.

*timezone*
	A name such as Europe/Berlin, or *homeassistant* to follow Home Assistant's.
	By default it is the machine's.

*backlight_when*
	An expression, such as now().hour >= 7. The light is on while it holds.

*backlight_timeout* = off
	The light goes off after so long without a message or button.

*brightness*
	An expression from 0 to 100, for a light that dims.

*color* = white
	Of a light that has colours: a name or #rrggbb.

*alert_color* = red
	The same during an alert.

*goodbye*
	Text left on the glass at exit.

## [server]

*listen* = 127.0.0.1:4478, [::1]:4478
	Addresses for the line protocol, or off. Any beyond loopback needs *allow*
	or *token_file*.

*allow*
	Networks admitted besides loopback, such as 192.168.1.0/24. It applies to
	every listener.

*token_file*
	Holds a token that every peer of the line protocol and of the web view
	must present. See *SECRETS* in *lcdmuxd*(8).

*remote_actions* = no
	Whether the line protocol and HTTP may send *do*, *menu* and *key*.

*state_file*
	Holds what survives a restart; by default _state_ in $STATE_DIRECTORY,
	which is the only place where the service can write.

## [mqtt]

*host*
	The broker. Without one, MQTT is off.

*port*
	By default 1883, or 8883 with *tls*.

*username*, *password_file*, *password*
	The login. Prefer the file, since everyone can read the configuration; see
	*SECRETS* in *lcdmuxd*(8).

*tls* = no
	Encrypt, and check the broker's certificate and name.

*ca_file*
	The authority to trust, in place of the system's.

*cert_file*, *key_file*
	A client certificate, and its key without a passphrase.

*keepalive* = 30s
	A silent broker is given up after twice this.

*base*
	The start of this display's topics; by default lcdmux/_HOSTNAME_. Whoever
	may publish under it, or under a *group*, controls the display.

*group*
	Further bases to listen under, so that one message reaches many displays.

*discovery* = yes
	Announce the display to Home Assistant.

*discovery_prefix* = homeassistant
	As set in Home Assistant.

*name*
	The device's name in Home Assistant.

## [homeassistant]

*url*
	Where a browser finds it, such as http://homeassistant.local:8123. Without
	one, entities are off.

*token_file*
	Holds a long-lived access token; see *SECRETS* in *lcdmuxd*(8).

*ca_file*
	The authority to trust, in place of the system's.

*entities*
	What templates and searches may see, such as sensor.\*, light.hall. By
	default all.

*stale* = 5m
	How long values stay while the connection is down.

*keepalive* = 20s
	A server that is silent for this long is pinged.

## [source NAME]

Makes a value available to templates as _NAME_. JSON is read as JSON, and
anything else as text. A source has a *topic*, a *template*, a *file* or a *url*.

*topic*
	With wildcards, the last message wins.

*each* = no
	With yes, keep an entry for each topic that the wildcards match.

*stale* = never
	A field not heard for so long is missing. For a *file* or *url* the default
	is three times *every*.

*merge* = no
	With yes, a message updates only the fields it carries.

*match*
	An expression, such as payload.id == 70. Messages for which it does not
	hold are ignored.

*value_template*
	Its output is the value, in place of the payload. It sees _value_,
	_value_json_ and _topic_.

*label*, *unit*, *decimals*, *class*
	What a page of items calls it, and how it writes its value. *class* is a
	device class of Home Assistant, such as door or temperature.

*template*
	In place of *topic*; Home Assistant renders it.

*file*
	In place of *topic*; a file to read.

*url*
	In place of *topic*; an http or https URL to fetch. Redirects are followed.

*every*
	How often to read a *file* or *url*: by default 10s for a file and 5m for a
	URL, and at least 1s.

*discovery*
	In place of *topic*: the topic on which a device announces a sensor, binary
	sensor or switch to Home Assistant. The source has that entity's state, name,
	unit and class.

*component*
	Picks one entity, where *discovery* announces a whole device.

*headers_file*
	Holds lines to send with *url*, such as Authorization: Bearer _TOKEN_. See
	SECRETS in *lcdmuxd*(8).

*ca_file*
	The authority to trust for *url*, in place of the system's.

## [screen NAME]

*row1* to *row32*
	Templates. A screen with more rows than the panel is shown in parts.

*rows*
	One template whose output lines are the rows, in place of those.

*items*
	What to show, in place of rows: a list, or a long value with one item a
	line. An item is an entity or its attribute, a pattern such as
	sensor.\*\_battery, area:_NAME_, a source or its field, var._NAME_ or
	sys._NAME_. *as* _LABEL_ may follow it.

*title*
	Heads each part of a page of items, on a display of more than two rows.

*graph*
	The window of the history that each number among the items gets.

*enabled* = yes
	With no, it is switched off.

*when*
	An expression. The screen takes turns only while it holds.

*priority*
	hidden, low, normal (the default), high or alert. Only screens of the
	highest priority take turns.

*dwell*
	The length of its turn; by default 5s.

*overflow*
	scroll (the default) or cut a row that is too wide.

*blink*
	A switch: flash while it shows.

*color*
	Of the light while it shows.

*font*
	On an OLED: small, medium, large, huge, or auto for the largest in which
	every row fits. By default it is the display's.

## [glyph NAME]

*pixels*
	Seven or eight words of five dots, such as ..#.., from the top
	down. Templates draw it with icon('_NAME_').

*file*
	In place of *pixels*, a PNG picture of up to 128x128 for an OLED. Saved
	pages cannot have it.

## [button NAME]

A button has one of the first three keys.

*gpio*
	A line that the button closes to ground, such as /dev/gpiochip0:17; or
	/dev/gpiochip0:!17 if it closes to 3.3 V.

*evdev*
	An input device and its key, such as /dev/input/event0:KEY_ENTER. The
	service needs a drop-in to reach it.

*plate*
	A key of Adafruit's plate: select, up, down, left or right.

*press*, *long_press*
	Commands, as in *lcdmux*(1). By default a press dismisses a message, or
	else goes to the next screen.

## [encoder NAME]

Turns pages or sets a value, and works an open menu. It has one of the first two keys.

*gpio*
	The two lines that it closes to ground, such as /dev/gpiochip0:17,27.

*evdev*
	An input device that sends steps.

*action*
	An entity such as climate.hall, or an action with a *range* or *options*.
	With no menu open, a turn changes its value and sends that, at most five
	times a second. By default a turn goes to another screen.

*reverse* = no
	Swaps the two directions.

*steps_per_period* = 1
	With *gpio*: how often it clicks while each line closes and opens once:
	1, 2 or 4.

## [action NAME]

An action has one of *publish*, *call* and *command*. A button, a knob, a menu,
*do* or a timer runs it. Nothing is sent if a value is missing.

*publish*, *payload*
	An MQTT topic, and a template for what is published there.

*retain* = no
	Whether the broker keeps it.

*qos* = 0
	Or 1 or 2.

*call*, *data*
	A service of Home Assistant, such as light.toggle, and a JSON object whose
	strings are templates.

*command*
	A command, as in *lcdmux*(1).

*every* = never
	Run it whenever its connection comes up, and then at this interval.

*label*
	A template for its line in a menu; by default its name.

*confirm* = no
	Whether a menu asks first.

*range*, *options*
	Either makes it a value to edit: the least, the greatest and the step, or a
	list to choose from. Its templates see the chosen one as _value_.

*value*
	An expression for the present value.

## [menu NAME]

The first menu is the root.

*items*
	Required. The names of its actions and menus, and the ids of entities to
	switch, set or run, as in light.hall or light.hall as Lamp. Locks and alarm
	panels need an action.

*label*
	A template for its title, and for its line in another menu.

*timeout*
	Close after so long without a key; by default as the root, or 30s.

## [words]

Replaces words that the daemon puts on the glass, as in *yes = Ja* or
*open = Offen*. *lcdmuxd --help-config* lists the keys.

## [web]

*listen*
	Addresses for the web view, such as 127.0.0.1:4479. Without any, it is
	off. Any beyond loopback needs *allow* or *token_file*.

*names*
	Host names to answer to, beside addresses and this machine's own name.

*token_file*
	Holds a token for this listener alone.

*edit* = no
	Let the page browse topics and entities, and save pages. They lie in
	_pages.conf_ beside the state file, and are read after the configuration.
	Beyond loopback it needs a token.

*supervisor*
	The address of Home Assistant's Supervisor; the app sets it. Its requests
	need no token, may have any host name, and may show the page in a frame.

## [lcdproc]

*listen*
	Addresses for LCDproc clients, such as 127.0.0.1:13666. Without any, it is
	off. That protocol has no token, so any beyond loopback needs *allow*.

*foreground* = high
	The priority of their foreground screens; with normal, they take turns
	with yours.

# TEMPLATES

A template is text with {{ _expression_ }} in it, in Jinja as Home Assistant
writes it, with the statements if, for, set and raw. A value that is absent,
stale or unavailable is _missing_, and prints as two hyphens. The full list is
in _@CMAKE_INSTALL_FULL_DOCDIR@/templates-reference.md_.

Values
	The sources; var._NAME_; and now().

This machine
	sys.host, sys.ip, sys.uptime, sys.load, sys.cpu, sys.cpu_temp, sys.memory,
	sys.memory_used, sys.memory_total, sys.disk, sys.interface, sys.net_in,
	sys.net_out, sys.ssid, sys.wifi, sys.undervoltage, sys.fan, sys.columns,
	sys.rows, sys.graphic, sys.mqtt and sys.homeassistant. disk(_path_) has the
	percent, used, free and total of a mount point.

Entities
	states(_id_), state_attr(_id_, _name_), is_state(_id_, _state_),
	has_value(_id_) and state_translated(_id_); and the lists forecast(_id_,
	_type_), events(_id_, _days_), todo_items(_id_) and notifications().

Filters as in Jinja
	round, int, float, abs, default, upper, lower, title, trim, replace,
	length, join, format, sort, sum, select and many more.

Units and time
	si(_unit_), duration, age and strftime(_format_).

Layout
	fill, left(_n_), right(_n_), center(_n_), scroll, bar(_min_, _max_),
	spark(_window_), chart(_min_, _max_), big and icon(_name_).

# EXAMPLE

```
[display]
model = hd44780
size = 20x4
device = /dev/i2c-1

[mqtt]
host = homeassistant.local
username = lcd
password_file = @LCDMUX_CONFIG_DIR@/mqtt-password

[source kitchen]
topic = zigbee2mqtt/Kitchen Sensor

[screen climate]
row1 = Kitchen{{ fill }}{{ kitchen.temperature | round(1) }} C
row2 = {{ kitchen.humidity | bar(0, 100) }}
```

More are in _@CMAKE_INSTALL_FULL_DOCDIR@/examples_.

# SEE ALSO

*lcdmuxd*(8), *lcdmux*(1)

The manual, with the wiring, the template reference and examples, is in
_@CMAKE_INSTALL_FULL_DOCDIR@_. Its _README.md_ lists the pages.
