"""The editor loses no work: not to an outage, a lost answer, another tab or another person."""

from harness import wait_for
from web_harness import ONE_ROW, THREE

LOSE_ONE_ANSWER = """
    const real = fetch;
    fetch = async (path, options) => {
      const response = await real(path, options);
      if (options.method !== 'PUT') return response;
      fetch = real;
      throw new TypeError('cut');
    };"""


def test_unsaved_work_outlasts_an_outage_a_closed_tab_and_another_page(start, page):
    web = start(pages=THREE)
    page.tick("Hall Humidity", "Hall Door")
    page.click("[aria-label='Edit a']")
    page.type_row(2, "More")
    web.daemon.stop()
    page.click("#save")
    page.wait_text("#save-problem", "your work is kept")
    page.click("#new")
    web.daemon.start()
    page.open(web)
    page.wait_panel("#preview", "Hall Humidity  48.2%")
    page.save()
    page.wait_text("[data-key=a]", "unsaved")
    page.click("[aria-label='Edit a']")
    page.click("#discard")
    page.wait_panel("#preview", "a", "")
    page.click("#undo")
    page.save()
    web.daemon.wait_rows("a", "More")


def test_two_tabs_share_the_unsaved_work(start, page):
    web, first = start(), page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    page.open(web)
    page.type_row(1, "From afar")
    page.browser.close()
    page.browser.switch_to.window(first)
    page.wait_panel("#preview", "From afar")


def test_a_save_whose_answer_was_lost_can_be_repeated(start, page):
    web = start()
    page.browser.execute_script(LOSE_ONE_ANSWER)
    page.tick("Hall Humidity")
    page.click("#save")
    page.wait_text("#save-problem", "does not answer")
    page.tick("Hall Door")
    page.save()
    assert list(web.daemon.screens()) == ["hall"] and web.saved().count("[source") == 2


def test_what_is_saved_elsewhere_is_not_overwritten_unasked(start, page):
    web = start(pages=THREE)
    page.click("[aria-label='Edit a']")
    assert web.save(THREE.replace("= a", "= Followed")).status == 200
    page.wait_panel("#preview", "Followed")
    page.type_row(1, "Here")
    assert web.save(THREE.replace("= a", "= There") + "[screen d]\n").status == 200
    page.click("#save")
    page.wait_text("#save-problem", "changed elsewhere")
    assert "There" in web.saved()
    page.save()
    assert "Here" in web.saved() and "[screen d]" in web.saved()


def test_undo_stays_until_it_has_worked(start, page):
    web = start(ONE_ROW)
    page.tick("Hall Humidity")
    page.save()
    page.click("#delete")
    page.wait_text("#notice", "Deleted hall")
    web.daemon.stop()
    page.wait_text("#link", "onnect")
    page.click("#undo")
    page.wait_text("#notice", "Not undone")
    web.daemon.start()
    assert web.save("[source mqtt_hall_humidity]\ntopic = other\n"
                    "[screen hall]\nrow1 = {{ mqtt_hall_humidity }}\n").status == 200
    page.wait_text("#link", "Live")
    page.click("#undo")
    wait_for(lambda: len(web.daemon.screens()) == 2, web.saved)
    web.daemon.do("hold hall2")
    wait_for(lambda: web.daemon.rows()[0].endswith("48.2%"), web.daemon.rows)
    assert "topic = other\n" in web.saved() and "{{ mqtt_hall_humidity }}" in web.saved()


def test_a_new_page_keeps_the_sensor_of_one_that_is_deleted(start, page):
    web = start(ONE_ROW)
    page.tick("Hall Humidity")
    page.save()
    page.click("#new")
    page.tick("Hall Humidity")
    page.click("[aria-label='Edit hall']")
    page.click("#delete")
    wait_for(lambda: web.saved().strip() == "")
    page.wait_text("#title", "New page")
    page.save()
    wait_for(lambda: web.daemon.rows()[0].endswith("48.2%"), web.daemon.rows)


def test_a_save_that_hangs_says_so(start, page):
    start()
    page.type_row(1, "Mine")
    page.browser.execute_script("""
        const real = fetch;
        fetch = (path, options) => options.method !== 'PUT' ? real(path, options)
          : new Promise((resolve) => { window.goOn = () => resolve(real(path, options)); });""")
    page.click("#save")
    page.wait_text("#draft-state", "waiting")
    wait_for(lambda: page.browser.execute_script("return window.goOn && !goOn()"))
    page.wait_text("#title", "Page mine")
