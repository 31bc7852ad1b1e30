<!-- A quarter of an hour of random arrivals, in cars a second. The main road runs east to west. -->
<routes>
    <flow id="north" from="from-north" to="to-south" end="900" probability="0.08" departSpeed="max"/>
    <flow id="east" from="from-east" to="to-west" end="900" probability="0.22" departSpeed="max"/>
    <flow id="south" from="from-south" to="to-north" end="900" probability="0.08" departSpeed="max"/>
    <flow id="west" from="from-west" to="to-east" end="900" probability="0.22" departSpeed="max"/>
</routes>
