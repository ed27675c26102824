<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="small21" tests="2" failures="2" errors="0">
    <testsuite name="rossi.ml" tests="2" disabled="0" errors="0" failures="2" time="6.850">
        <properties>
            <property name="dialect" value="small21+for"/>
        </properties>
        <testcase name="finding 1" classname="rossi.ml">
            <failure message="The program ends normally, but should fail with UnboundIde (the name is not declared at this moment)." type="status">  The program ends normally, but should fail with UnboundIde (the name is not declared at this
  moment).
  The rule: A bare sequence runs all of its statements in order, in the current frame.

      // dialect: small21+for
      Program p {
        For i from 0 to 1 do [ ; u(); ]
      }

  expected  error UnboundIde
  actual    ok [L0&lt;-1]

  The traces part at step 2, in `For i from 0 to 1 do [ ; u(); ]` (- expected, + actual):
    - error UnboundIde
    + Stack:
    + &gt;{p,0,[],:cmdNext:,[N]}
    + ]
    + Store:
    + [L0&lt;-1]

  To see it in the OCaml toplevel, after loading the file:
      progSem (Prog (&quot;p&quot;, Block (ED, UnL (ForInit (&quot;i&quot;, N 0, N 1, SeqS (ES, Call (&quot;u&quot;, EAP)))))));;
  To replay it:
      small21 replay small21-out/rossi/finding-1.s21 --against rossi.ml
  If this is on purpose, run again with:
      --changed sequence
</failure>
        </testcase>
        <testcase name="finding 2" classname="rossi.ml">
            <failure message="The program ends normally, but should fail with EU5 (the loop&apos;s end is not an integer)." type="status">  The program ends normally, but should fail with EU5 (the loop&apos;s end is not an integer).
  The rule: A bare sequence runs all of its statements in order, in the current frame.

      // dialect: small21+for
      Program p {
        For i from 0 to 1 do [ ; For j from 0 to true do ; ]
      }

  expected  error EU5
  actual    ok [L0&lt;-1]

  The traces part at step 2, in `For i from 0 to 1 do [ ; For j from 0 to true do ; ]` (- expected,
  + actual):
    - error EU5
    + Stack:
    + &gt;{p,0,[],:cmdNext:,[N]}
    + ]
    + Store:
    + [L0&lt;-1]

  To see it in the OCaml toplevel, after loading the file:
      progSem (Prog (&quot;p&quot;, Block (ED, UnL (ForInit (&quot;i&quot;, N 0, N 1, SeqS (ES, ForInit (&quot;j&quot;, N 0, B True, ES)))))));;
  To replay it:
      small21 replay small21-out/rossi/finding-2.s21 --against rossi.ml
  If this is on purpose, run again with:
      --changed sequence
</failure>
        </testcase>
    </testsuite>
</testsuites>
