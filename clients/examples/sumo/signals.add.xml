<!-- A template: ocba fills in the seconds of green for the main road and the side road. -->
<additional>
    <tlLogic id="centre" type="static" programID="plan">
        <phase duration="{main}" state="rGrG"/>
        <phase duration="3" state="ryry"/>
        <phase duration="2" state="rrrr"/>
        <phase duration="{side}" state="GrGr"/>
        <phase duration="3" state="yryr"/>
        <phase duration="2" state="rrrr"/>
    </tlLogic>
</additional>
