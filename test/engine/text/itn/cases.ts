import { cases } from './support.js';

/** Spoken words with no marks, as `fast` gives them, by class. */
export const SPOKEN = {
  words: cases(`
    hello world → Hello world.
    i think i'm sure i'll go if i'd known i've won → I think I'm sure I'll go if I'd known I've won.
    mister and missus smith met on monday → Mr. and Mrs. Smith met on Monday.
    hey mister → Hey mister.
    [unk] yes [unk] → [unk] yes [unk]
  `),
  prose: cases(`
    one of them said no one came at first → One of them said no one came at first.
    wait a second → Wait a second.
    the two men ate a third and one tenth of it → The two men ate a third and one tenth of it.
    a thousand thanks → A thousand thanks.
    at one point two men left → At one point two men left.
    which one am i → Which one am I.
    you may first march → You may first march.
    in two three days → In two three days.
    oh oh oh → Oh oh oh.
    oh one more → Oh one more.
    a few hundred and twenty men → A few hundred and twenty men.
    on this page one can see → On this page one can see.
    two or three hundred fathoms → Two or three hundred fathoms.
    twenty or thirty thousand men → Twenty or thirty thousand men.
    two three hundred men → Two three hundred men.
    between two and three million dollars → Between two and three million dollars.
    nine cases out of ten → Nine cases out of ten.
    twenty sheep out of two or three hundred → 20 sheep out of two or three hundred.
    he is five foot eleven → He is five foot eleven.
    one in a hundred → One in a hundred.
    ten to one he is late → Ten to one he is late.
    nine or ten men → Nine or ten men.
    four and twenty blackbirds → Four and twenty blackbirds.
    five ten minutes → Five ten minutes.
    half a million dollars → Half a million dollars.
    two and a half percent → Two and a half percent.
    the point two of us made → The point two of us made.
    he has one hard drive → He has one hard drive.
    it is a two way street → It is a two way street.
    the dot com bubble → The dot com bubble.
    we met at school → We met at school.
    the number is one that we know → The number is one that we know.
    ten minus five → 10 minus five.
    twenty won the prize → 20 won the prize.
  `),
  'ranges and lists': cases(`
    between one hundred and two hundred → Between 100 and 200.
    two thousand and three thousand → 2000 and 3000.
    eleven twelve thirteen fourteen → 11 12 13 14.
    ten twenty thirty forty → 10 20 30 40.
    ten fifteen minutes → 10 15 minutes.
    five to ten percent → 5 to 10%.
    two or three degrees → 2 or 3 degrees.
    five to ten dollars → 5 to 10 dollars.
    from nine to five p m → From 9 to 5 p.m.
    seven out of twenty five → 7 out of 25.
    twenty five to one → 25 to 1.
    thirty forty men → 30 40 men.
    eleven twenty seven fifty seven → 11 27 57.
    five twenty seven sixty six → 5 27 66.
    seven eight nine ten → 7 8 9 10.
  `),
  'the ends of a range': cases(`
    between five hundred and five thousand dollars → Between $500 and $5,000.
    between about two hundred and three thousand visitors → Between about 200 and 3000 visitors.
    between one hundred and twenty and one hundred and fifty pounds → Between 120 and 150 pounds.
    between two thousand and five and two thousand and ten → Between 2005 and 2010.
    between one thousand and one million → Between 1000 and 1 million.
    between one hundred and fifty thousand dollars → Between one hundred and fifty thousand dollars.
    between five dollars and fifty cents → Between five dollars and fifty cents.
    five hundred and five thousand dollars → $505,000.
    five hundred and five thousand dollars respectively → Five hundred and five thousand dollars respectively.
    from five hundred to five thousand dollars → From $500 to $5,000.
    two to three hundred thousand dollars → Two to three hundred thousand dollars.
    from fifty down to forty thousand dollars → From fifty down to forty thousand dollars.
    fifty to a hundred thousand euros → Fifty to a hundred thousand euros.
    one eighty to two hundred thousand → One eighty to two hundred thousand.
    two and a half to three thousand → Two and a half to three thousand.
    twenty thirty or maybe forty thousand → Twenty thirty or maybe forty thousand.
    one point five to two million dollars → 1.5 to 2 million dollars.
    from nineteen ninety to two thousand → From 1990 to 2000.
  `),
  'counts before measures': cases(`
    take two twenty milligram tablets → Take two 20 milligram tablets.
    take one fifty milligram tablet → Take one 50 milligram tablet.
    take two twelve point five milligram tablets → Take two 12.5 milligram tablets.
    take two two fifty milligram tablets → Take two two fifty milligram tablets.
    take twenty five milligram tablets → Take twenty five milligram tablets.
    take a twenty five milligram tablet → Take a 25 milligram tablet.
    take twenty three times a day → Take twenty three times a day.
    buy twelve sixteen foot boards → Buy twelve 16 foot boards.
    we ran two five k races → We ran two 5K races.
    in nineteen ninety nine people left → In 1999 people left.
    two ten per cent discounts → Two 10% discounts.
    bring two twelve packs → Bring two twelve packs.
    a two twenty volt outlet → A 220 volt outlet.
    two twenty volt outlets → Two twenty volt outlets.
    two thirty second breaks → Two 30-second breaks.
    my thirty second pitch → My thirty second pitch.
    her thirty second birthday → Her 32nd birthday.
    we have twenty first graders → We have twenty first graders.
  `),
  fractions: cases(`
    five thirty seconds of an inch → Five thirty seconds of an inch.
    a seven sixty fourths bit → A seven sixty fourths bit.
    three sixteenth inch holes → Three sixteenth inch holes.
    one hundred and three eighths → One hundred and three eighths.
    five ten thousandths → Five ten thousandths.
    wait one hundred and thirty seconds → Wait 130 seconds.
  `),
  'pairs of numbers': cases(`
    it is steady at one twenty over eighty → It is steady at 120 over 80.
    at one thirty over one ten this morning → At 130 over 110 this morning.
    set the oven to three fifty → Set the oven to 350.
    bake it at three fifty → Bake it at three fifty.
    change my pin to twelve thirty four → Change my pin to 1234.
    the price is four fifty → The price is four fifty.
    it is two fifty per night → It is two fifty per night.
    he sold it for nineteen ninety nine → He sold it for nineteen ninety nine.
    he sold it in nineteen ninety nine → He sold it in 1999.
    he ran the mile in four fifteen → He ran the mile in four fifteen.
    we won twenty one fourteen → We won twenty one fourteen.
    she won six four six three → She won six four six three.
    the eighty twenty rule → The eighty twenty rule.
    fifty fifty → Fifty fifty.
    twenty twenty vision → Twenty twenty vision.
    they paid two million five → They paid two million five.
    she weighed seven pounds eleven → She weighed 7 pounds 11.
    at one point fifty percent left → At one point 50% left.
    it was negative two days ago → It was negative two days ago.
  `),
  'cardinals and ordinals': cases(`
    seven → 7.
    chapter three → Chapter 3.
    twenty five people → 25 people.
    twenty-five people → 25 people.
    a hundred and five men → 105 men.
    fifteen hundred men → 1500 men.
    one hundred twenty three thousand four hundred fifty six → 123,456.
    twenty five million people → 25 million people.
    it is five degrees → It is 5 degrees.
    the twenty first and the twelfth and the hundred and first → The 21st and the 12th and the hundred and first.
    the one hundred and third time → The 103rd time.
    a thirty second delay → A 30 second delay.
    nine quintillion nine hundred ninety nine thousand and one → 9,000,000,000,000,999,001.
    it is minus twelve → It is -12.
    twenty | five → 20 5.
  `),
  'decimals and percentages': cases(`
    two point five billion years → 2.5 billion years.
    pi is three point one four one → Pi is 3.141.
    version one point twelve point oh → Version 1.12.0.
    five percent or zero point five per cent → 5% or 0.5%.
    it grew by point five percent → It grew by .5%.
    one point twenty five million → 1.25 million.
    one oh one point five → 101.5.
    oh point five → 0.5.
    three point oh five → 3.05.
    minus two point five degrees → -2.5 degrees.
    a hundred percent → 100%.
  `),
  money: cases(`
    five dollars → $5.
    fifteen hundred euros → €1,500.
    twelve dollars and five cents → $12.05.
    a dollar fifty → $1.50.
    a dollar → A dollar.
    a million dollars → $1 million.
    five dollars and ten apples → $5 and 10 apples.
    two twenty dollar bills → Two $20 bills.
    three pounds twenty pence for five pounds → £3.20 for 5 pounds.
    one point five million dollars → $1.5 million.
    four dollars eighty five cents → $4.85.
    ten dollars oh five → $10.05.
    one fifty five dollars → $155.
    two fifty thousand dollars → $250,000.
    fifty cents → 50 cents.
    six u s dollars → $6.
  `),
  'dates and years': cases(`
    on march third or the second of may → On March 3rd or the 2nd of May.
    july the fourth seventeen seventy six → July the 4th 1776.
    in nineteen oh five and in twenty twenty one → In 1905 and in 2021.
    in two thousand and five → In 2005.
    in ten sixty six → In 1066.
    the nineteen eighties and her twenties → The 1980s and her twenties.
    march seven nineteen sixty seven → March 7, 1967.
    on may twenty two thousand ten → On May 20, 2010.
    in june twenty twenty → In June 2020.
    on june five ten people came → On June 5 10 people came.
    in nineteen eighty four two men came → In 1984 two men came.
    my date of birth is eleven twenty seven fifty seven → My date of birth is 11/27/57.
    i was born oh three oh five nineteen ninety → I was born 03/05/1990.
    twelve slash one slash twenty twenty → 12/1/2020.
  `),
  times: cases(`
    at seven thirty → At 7:30.
    wake me at one oh five p m → Wake me at 1:05 p.m.
    at five am or six o'clock → At 5 a.m. or 6 o'clock.
    at fourteen forty five → At 14:45.
    set an alarm for six forty five → Set an alarm for 6:45.
    it is ten fifteen → It is 10:15.
    the seven thirty train → The 7:30 train.
    eight fifteen in the morning → 8:15 in the morning.
    at seven thirty or eight fifteen → At 7:30 or 8:15.
    from nine thirty to five p m → From 9:30 to 5 p.m.
    from eight thirty to nine fifteen → From 8:30 to 9:15.
    at oh nine thirty → At 09:30.
    twelve thirty three → 1233.
    enter eight thirty two → Enter 832.
  `),
  'strings of digits': cases(`
    zero seven → 07.
    five five five oh one double two → 5550122.
    enter seven one five four → Enter 7154.
    enter six seven → Enter 67.
    my pin is twelve thirty four fifty six → My pin is 123456.
    the code is triple seven → The code is 777.
    oh two one seven three → 02173.
    my zip code is one five two one three four four oh one → My zip code is 15213-4401.
    my social is one two three four five six seven eight nine → My social is 123-45-6789.
    four one one one double one one one two two two two three three three three → 4111 1111 2222 3333.
    account number five five five one two one two three four five → Account number 5551212345.
    i keyed in four five six seven two times → I keyed in 4567 two times.
    ten dot zero dot zero dot two fifty five → 10.0.0.255.
  `),
  'telephone numbers': cases(`
    call five five five oh one double two → Call 555-0122.
    call one eight hundred five five five one two one two → Call 1-800-555-1212.
    call me at five fifty five twelve twelve → Call me at 555-1212.
    my number is five five five one thousand → My number is 555-1000.
    four one two two six eight four one four two → 412-268-4142.
    two hundred five five five five one two one three → 205-555-1213.
    one eight hundred five five five → 1800555.
    call one eight hundred flowers → Call 1-800 flowers.
    oh eight hundred one two three four five six seven → 08001234567.
    plus four four two oh seven nine four six oh nine five eight → +44 207-946-0958.
    ring plus four four two oh seven nine four six oh nine five eight → Ring +44 2079460958.
    plus four four | two oh | seven nine four six | oh nine five eight → +44 20 7946 0958.
    ring plus three five three one five five five oh one two three → Ring +353 15550123.
    ring plus one four one five five five five oh one three two → Ring +1 415-555-0132.
    my mobile is oh four nine one five seven oh one five six → My mobile is 0491570156.
    call nine eight seven six five | four three two one nine → Call 98765 43219.
  `),
  'addresses, rooms and flights': cases(`
    room two twenty one → Room 221.
    i live at one twenty three main street → I live at 123 Main Street.
    at twelve thirty west forty second street → At 1230 West 42nd Street.
    go to five baker road → Go to 5 Baker Road.
    two twenty one b baker street → 221B Baker Street.
    flight eleven forty five → Flight 1145.
    flight b a two four nine → Flight BA 249.
    room one oh five → Room 105.
    seat twelve a → Seat 12A.
    gate b twenty two → Gate B22.
  `),
  'letters and codes': cases(`
    the f b i and the u s a → The FBI and the USA.
    plan b i think → Plan B I think.
    r h n g a fifty four eighty three → RHNGA 5483.
    a l a n → ALAN.
    i v a n → IVAN.
    it is spelled h e double l o → It is spelled HELLO.
    j oh h n → JOHN.
    s m i t h i think → SMITH I think.
    he is a u s citizen → He is a US citizen.
    five w k r a three one → 5WKRA31.
    my code is x seven k two → My code is X7K2.
    one a two b three c → 1A2B3C.
    the a b c of it → The ABC of it.
    a b dash one two → AB-12.
    vitamin c two times a day → Vitamin C two times a day.
    in the u s two firms grew → In the US two firms grew.
    seven fifty b c → 750 BC.
  `),
  'e-mail addresses and URLs': cases(`
    john dot smith at example dot com → john.smith@example.com.
    my email is mary jones ninety five at gmail dot com thanks → My email is maryjones95@gmail.com thanks.
    write to j underscore lee at big blue dot co dot uk → Write to j_lee@bigblue.co.uk.
    email me at sam at example dot org → Email me at sam@example.org.
    visit us at example dot com slash help → Visit us at example.com/help.
    you will find the details at example dot com → You will find the details at example.com.
    she worked at a dot com for years → She worked at a dot com for years.
    interns at a small dot com → Interns at a small dot com.
    the nasdaq dot com crash → The nasdaq dot com crash.
    we hire dot net developers → We hire dot net developers.
    i heard that example dot com is down → I heard that example.com is down.
    a gmail dot com address → A gmail.com address.
    go to w w w dot my dash shop dot net → Go to www.my-shop.net.
    h t t p s colon slash slash docs dot example dot e d u slash a one → https://docs.example.edu/a1.
  `),
};

/** What the decoder wrote, and what must come of it. */
export const DECODED = {
  'are completed': cases(`
    Twenty-five men came, → 25 men came.
    "Thirty," he said → "30," he said.
    It cost five dollars. Then i left → It cost $5. Then I left.
    At five p.m. we left → At 5 p.m. we left.
    mr Smith came → Mr. Smith came.
    It starts at 3:30 p.m.. → It starts at 3:30 p.m.
    It starts at 3:30 p.m.. Then we eat. → It starts at 3:30 p.m. Then we eat.
  `),
  'do not break up a number': cases(`
    Enter seven, one, five, four. → Enter 7154.
    Seven. | One. | Five. | Four. → 7154.
    Enter one, two, three, four. → Enter 1234.
    7-1-5-4. → 7154.
    Call one 805(eight_hundred_five) five five, one two, one two. → Call 1-800-555-1212.
    Call 1-800-555-12(one_eight_hundred_five_five_five_one_two) one-two. → Call 1-800-555-1212.
    Four one two. Two six eight. Four one four two. → 412-268-4142.
    The price is $4, 85 cents. → The price is $4.85.
    It is one point, $5(five) million(million_dollars) now. → It is $1.5 million now.
    My date of birth is eleven, twenty, seven, fifty seven. → My date of birth is 11/27/57.
    11:27, 57. → 11 27, 57.
    W-y-a-t-u-77(w_y_a_t_u_seven_seven). → WYATU 77.
    268(two_six_eight). 4142(four_one_four_two). → 268-4142.
    My account number is four five three nine. | One four eight eight. | Oh three. → My account number is 4539148803.
    Eight two oh five five. | Eight four one. | Seven one eight. → 82055841718.
    Three point, one, four. → 3.14.
    Two thousand, three hundred men. → 2300 men.
    It is one thousand, two hundred, thirty four dollars. → It is $1,234.
    It is 400, €50. → It is €450.
    At three, 30 p.m. → At 3:30 p.m.
    Room two, 21. → Room 221.
    R. H. N. G. A. 54 83. → RHNGA 5483.
    It is S-M-I-T-H, sir. → It is SMITH, sir.
    The F. B. I. came. → The FBI came.
    John. Dot Smith, at Gmail, dot com. → john.smith@gmail.com.
    Mail John.Smith@Gmail.com now. → Mail john.smith@gmail.com now.
  `),
  'keep two numbers apart': cases(`
    When I was twenty, five of us left. → When I was 20, five of us left.
    In 2000, $5 was a lot. → In 2000, $5 was a lot.
    In 2000, three men left. → In 2000, three men left.
    It is four five six. One more thing. → It is 456. One more thing.
    Call five five five one two one two. Two people will answer. → Call 555-1212. Two people will answer.
    My pin is one two three four. | Five six seven is my room. → My pin is 1234. 567 is my room.
    Rooms 101(one_oh_one), 102(one_oh_two). → Rooms 101, 102.
    In 1984(nineteen_eighty_four), 1985(nineteen_eighty_five). → In 1984, 1985.
    They scored 54, 83, 91. → They scored 54, 83, 91.
    One, two, three! → 1, 2, 3!
    Take one, four, seven and nine. → Take 1, 4, 7 and 9.
    He scored one point, two men left. → He scored one point, two men left.
    It cost $4, 20 people paid. → It cost $4, 20 people paid.
  `),
  'give way to the grammar': cases(`
    My date of birth is 11:27 57. → My date of birth is 11/27/57.
    Enter 8:32. → Enter 832.
    I live at 1:23 Main Street. → I live at 123 Main Street.
    It is two or 300 fathoms. → It is two or three hundred fathoms.
    In 9 cases out of 10, yes. → In nine cases out of ten, yes.
    I have 2 kids. → I have two kids.
    It is between $505,000(five_hundred_and_five_thousand_dollars). → It is between $500 and $5,000.
    It is 2 to $300,000. → It is two to three hundred thousand dollars.
    It is $20-30,000(twenty_to_thirty_thousand), sir. → It is twenty to thirty thousand, sir.
    It is 20 or 40 000. → It is twenty or forty thousand.
    Take 220(two_twenty) milligram tablets. → Take two 20 milligram tablets.
    Take two 32nd breaks. → Take two 30-second breaks.
    It is 530(five_thirty) seconds of an inch. → It is five thirty seconds of an inch.
    It was 1:40 over 90. → It was 140 over 90.
    They lost 32(three_two), sadly. → They lost three two, sadly.
    It costs $4.85(four_eighty_five). → It costs four eighty five.
    She is a senior.net developer. → She is a senior dot net developer.
  `),
};

/** The decoder's forms that say more than the spoken words do, or the same. */
export const KEPT = [
  'Did Mr. Smith pay $5.20 in 1984(nineteen_eighty_four)?',
  'It costs $20(twenty).',
  'We won 21-14.',
  'Drill 5/32 deep.',
  'About two-thirds of them came.',
  'She has two 10-year-old boys.',
  'She worked at a dot-com for years.',
  'We met on Twenty Third Street.',
  'A twenty-five-year-old said "no."',
  '"Why?" he asked...',
  'The U.S. army has an iPhone.',
  'It was A or B.',
  'I read J. R. R. Tolkien.',
  'We use Windows 7 here.',
  'Read John 3:16 now.',
  'The odds are 50-50.',
  'Wait 10-15(ten_to_fifteen) minutes.',
  'It was COVID-19.',
  'Use 1.2.3 now.',
  'It is -5 now.',
  'We came around 7:30.',
];
