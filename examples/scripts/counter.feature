Feature: A counter

  Scenario Outline: It counts with the clock
    Given a running counter
    When <seconds> seconds pass
    Then it has risen by <amount>

    Examples:
      | seconds | amount |
      | 1       | 100    |
      | 600     | 60000  |

  Scenario: It stands while it is paused
    Given a paused counter
    When 5 seconds pass
    Then it has risen by 0
