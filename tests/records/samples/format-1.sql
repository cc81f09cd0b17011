--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: qcstation_refuse(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.qcstation_refuse() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE 'records are added, never changed'; END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: batch; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.batch (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    part text NOT NULL COLLATE pg_catalog."C",
    scheme text COLLATE pg_catalog."C",
    operator text NOT NULL COLLATE pg_catalog."C",
    order_number text COLLATE pg_catalog."C",
    material_lot text COLLATE pg_catalog."C",
    customer text COLLATE pg_catalog."C",
    station_name text NOT NULL COLLATE pg_catalog."C",
    software text NOT NULL COLLATE pg_catalog."C",
    plan text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: event; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.event (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint,
    kind text NOT NULL COLLATE pg_catalog."C",
    piece bigint,
    refers bigint,
    subject text COLLATE pg_catalog."C",
    serial text COLLATE pg_catalog."C",
    person text NOT NULL COLLATE pg_catalog."C",
    reason text COLLATE pg_catalog."C",
    detail text COLLATE pg_catalog."C"
);


--
-- Name: head; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.head (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: piece; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.piece (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    serial text NOT NULL COLLATE pg_catalog."C",
    verdict text NOT NULL COLLATE pg_catalog."C",
    grade text COLLATE pg_catalog."C",
    colour text COLLATE pg_catalog."C",
    reason text COLLATE pg_catalog."C",
    flag text COLLATE pg_catalog."C",
    supply text COLLATE pg_catalog."C",
    replaces bigint,
    measured text COLLATE pg_catalog."C",
    operator text NOT NULL COLLATE pg_catalog."C",
    CONSTRAINT piece_verdict_check CHECK ((verdict = ANY (ARRAY['pass'::text, 'fail'::text, 'undecided'::text, 'abandoned'::text])))
);


--
-- Name: qcstation_format; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.qcstation_format (
    version integer NOT NULL
);


--
-- Name: reading; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.reading (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    characteristic text NOT NULL COLLATE pg_catalog."C",
    point integer NOT NULL,
    value bigint,
    verdict text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    gauge text COLLATE pg_catalog."C",
    raw text NOT NULL COLLATE pg_catalog."C",
    setup bigint,
    operator text NOT NULL COLLATE pg_catalog."C",
    CONSTRAINT reading_source_check CHECK ((source = ANY (ARRAY['gauge'::text, 'typed'::text, 'imported'::text]))),
    CONSTRAINT reading_verdict_check CHECK ((verdict = ANY (ARRAY['pass'::text, 'fail'::text, 'undecided'::text])))
);


--
-- Data for Name: batch; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.batch VALUES
	('d06805ace6c287c5', 1, '2026-12-20T07:56:01.046124Z', '930f0fd846cd1812f873f8958a1377de0b083c78f6ec947cf9a9433f1ebf6798', 'shells', 'MAIN', 'ISO 13778 scheme 5: matrix, mixed shells', 'op 14', 'WO-1', 'LOT-7', 'Завод', 'bench-1', 'qcstation 0.1.0', '{"part":"MAIN","description":"ISO 13778 scheme 5: matrix, mixed shells","characteristics":[{"name":"s3","gauges":["wall","wall"],"limits":{"lower":1972000,"upper":1990000,"source":"ISO 13778 scheme 5: matrix, mixed shells"},"method":null,"hint":"Measure the crown, at 90° to the split.","plausible":null,"master":null,"guard":{"inside":0,"outside":0}}],"sorting":{"characteristic":"s3","of":"wall","scheme":"ISO 13778 scheme 5: matrix, mixed shells","grading":{"grades":[{"name":"A","range":{"lower":1972000,"upper":1978000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":1978000,"upper":1984000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":1984000,"upper":1990000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"every_point":false,"shortest_supply":false},"expansion":null,"charting":{"subgroup":1,"rules":"western-electric","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[]}'),
	('d06805ace6c287c5', 25, '2026-12-20T07:56:01.169143Z', 'ff0b5169bec128af3e2e06791202b3a8b0e13e20f8b8d6ac17383bf18e4a0054', 'bushes', 'W', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"W","description":"ISO 3547 - 30 W 34 x 20 - Y1","characteristics":[{"name":"D_i_ch","gauges":["block"],"limits":{"lower":30000000,"upper":30052000,"source":"ISO 3547-1:2006 Table 6"},"method":null,"hint":"Press the bush fully into the ring gauge.","plausible":null,"master":{"name":"RING","size":30013000,"expansion":"11.5","every_minutes":null,"every_pieces":null,"drift":2000},"guard":{"inside":1645,"outside":1644}},{"name":"B","gauges":["hand"],"limits":{"lower":19750000,"upper":20250000,"source":"ISO 3547-1:2006 Table 2"},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0}},{"name":"burrs","gauges":[""],"limits":null,"method":"visual","hint":"Look the piece over.","plausible":null,"master":null,"guard":{"inside":0,"outside":0}}],"sorting":null,"expansion":"18","charting":{"subgroup":1,"rules":"western-electric","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":["Material Y1 is assumed to have a nonferrous backing. If it has not, set backing."]}'),
	('d06805ace6c287c5', 46, '2026-12-20T07:56:01.255968Z', '0ee18bcea0d847edb0b7d32ab3d08ddb3bb8f05605655f4703e4dcafa110639d', 'trend', 'ONE', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"ONE","description":"ISO 3547 - 30 A 34 x 20 - S5","characteristics":[{"name":"s3","gauges":["wall"],"limits":{"lower":1985000,"upper":2000000,"source":"ISO 3547-1:2006 Table 5"},"method":null,"hint":"Measure away from dents, holes and grooves.","plausible":null,"master":null,"guard":{"inside":0,"outside":0}}],"sorting":null,"expansion":null,"charting":{"subgroup":1,"rules":"western-electric","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":["Material S5 is assumed to have a steel backing. If it has not, set backing."]}'),
	('d06805ace6c287c5', 62, '2026-12-20T07:56:02.152623Z', '8633033ff4dba16c710e0a824d1956be0497dc33b147a3e8e45196e346f14214', 'imported', 'S', 'ISO 13778 scheme 3: graded shells and journals', 'QE 2', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"S","description":"ISO 13778 scheme 3: graded shells and journals","characteristics":[{"name":"s3","gauges":["wall"],"limits":{"lower":1974000,"upper":1984000,"source":"ISO 13778 scheme 3: graded shells and journals"},"method":null,"hint":"Measure the crown, at 90° to the split.","plausible":null,"master":null,"guard":{"inside":0,"outside":0}}],"sorting":{"characteristic":"s3","of":"wall","scheme":"ISO 13778 scheme 3: graded shells and journals","grading":{"grades":[{"name":"A","range":{"lower":1980000,"upper":1984000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":1977000,"upper":1981000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":1974000,"upper":1978000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"every_point":false,"shortest_supply":true},"expansion":null,"charting":{"subgroup":1,"rules":"western-electric","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[]}');


--
-- Data for Name: event; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.event VALUES
	('d06805ace6c287c5', 2, '2026-12-20T07:56:01.084084Z', '3422f3a91b7eca22ec2c1348b09cb7f38cd8ee860b333bfcd5dbca454db3ef55', 1, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"COM3","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"G-1","certificate":"C-7","due":"2099-01-01","warn_days":30}},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null},"zero_frame":null}'),
	('d06805ace6c287c5', 4, '2026-12-20T07:56:01.085550Z', 'ba1f646257d43dd54c02b66d03b5155371fc19b1e26bfd03ac45de8dd1f17563', 1, 'scanned', 3, NULL, NULL, '007', 'op 14', NULL, NULL),
	('d06805ace6c287c5', 8, '2026-12-20T07:56:01.096481Z', '8146889d886a7011a20ece780b9faa0ec953a8524c4fd060a882c4e632c64636', 1, 'withdrawn', 7, 7, NULL, NULL, 'op 14', 'redo', NULL),
	('d06805ace6c287c5', 15, '2026-12-20T07:56:01.106372Z', 'a4a11cc119a929eebf1aa54972c1711393f0a5e5458864b84246a37a7d40c4ba', 1, 'voided', 12, NULL, NULL, '2', 'op 14', 'redo', NULL),
	('d06805ace6c287c5', 16, '2026-12-20T07:56:01.106572Z', '6fbf4efae7d407d9ef4a2ff4f42b085959e3cc0bf5845ef351fa4b42fb4f5aa8', 1, 'remeasure', 12, NULL, NULL, '2', 'op 14', 'redo', NULL),
	('d06805ace6c287c5', 18, '2026-12-20T07:56:01.119605Z', '4b9b1aad02e93eab439122457655e3da9f6b527537d471478655c001780abd87', 1, 'scanned', 17, NULL, NULL, '2', 'op 14', NULL, NULL),
	('d06805ace6c287c5', 21, '2026-12-20T07:56:01.123043Z', '04afef599fac1d72a123db4d185d36a7173934a359d70aa28a39ef9b2cd141bb', 1, 'wild', NULL, NULL, 'wall', NULL, 'op 14', '0.500 mm is too far out for s3 point 1. Is the gauge empty, or in inches?', '{"frame":"01A+0000.500\\r","value":500000}'),
	('d06805ace6c287c5', 22, '2026-12-20T07:56:01.123831Z', 'a2b9a47a20bfe14b4d5d0aa2ea8c3f5d859b97eb1e8ceb9740c7c5a1a9c3fd92', 1, 'confirmed', NULL, 21, 'wall', NULL, 'op 14', NULL, NULL),
	('d06805ace6c287c5', 26, '2026-12-20T07:56:01.187336Z', '095adf3beb8d341e2708345b5d48aa830b5a7d4870e6eed10674da69a4748467', 25, 'stray', NULL, NULL, 'block', NULL, 'op 14', 'Enter the temperature of the parts.', '{"frame":"02A+0000.000\\r","value":0}'),
	('d06805ace6c287c5', 27, '2026-12-20T07:56:01.191717Z', 'b5cc99e7ed2cb6e4248b8f899f66e3c6b53bc2de46701408762e7e3f860fb96f', 25, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"RING","size":30013000,"indicated":1000,"frame":"02A+0000.001\\r","decimals":3,"temperature":"22","drift":null,"excessive":false,"accepted":true}'),
	('d06805ace6c287c5', 28, '2026-12-20T07:56:01.193218Z', 'f219bcd1e335b47333d5453c194dfbea2d325754844227c0171386ca6b139568', 25, 'setup', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"gauge":{"name":"block","protocol":"mitutoyo-mux","port":"COM3","channel":2,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":2000,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30}},"conditions":{"reversed":false,"zero":1000,"part_temperature":"23","master_temperature":"22"},"zero_frame":"02A+0000.001\\r"}'),
	('d06805ace6c287c5', 30, '2026-12-20T07:56:01.194357Z', '77f56b952a4234e52ec2761063d8e949bdc8aff93d4727d434359a1a4519c934', 25, 'setup', NULL, NULL, 'hand', NULL, 'op 14', NULL, '{"gauge":{"name":"hand","protocol":"keyboard","port":"","channel":null,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30}},"conditions":{"reversed":false,"zero":0,"part_temperature":"23","master_temperature":"22"},"zero_frame":null}'),
	('d06805ace6c287c5', 42, '2026-12-20T07:56:01.201494Z', 'ae7a594cc14242706e3dad5b070e0ef9e6760a7b9e1790e3895d274942c4fee3', 25, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"RING","size":30013000,"indicated":9000,"frame":"02A+0000.009\\r","decimals":3,"temperature":"22","drift":8000,"excessive":true,"accepted":false}'),
	('d06805ace6c287c5', 43, '2026-12-20T07:56:01.205766Z', '57dd2386ef56b8d2af993752ab332cf941065a470e0b8fa30abaa11b06698623', 25, 'flagged', 29, 42, NULL, '1', 'op 14', 'gauge block drifted by 8 µm on master RING', NULL),
	('d06805ace6c287c5', 44, '2026-12-20T07:56:01.205891Z', '6eeb9bdde1b37f80c6ff088dd2d3ccb01fcf328243c52d656ee05ee26cce7118', 25, 'flagged', 34, 42, NULL, '2', 'op 14', 'gauge block drifted by 8 µm on master RING', NULL),
	('d06805ace6c287c5', 45, '2026-12-20T07:56:01.205938Z', 'e8f107c692c3085bc9fdce34898ded0b4e0d97e6f1890124bf67833e08e41bec', 25, 'flagged', 38, 42, NULL, '3', 'op 14', 'gauge block drifted by 8 µm on master RING', NULL),
	('d06805ace6c287c5', 47, '2026-12-20T07:56:01.274426Z', 'b54b283d2a5aa4a83e3921d74ead5405d763bdab06bbf76ddfbe08a4cb0bbea5', 46, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"COM3","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"G-1","certificate":"C-7","due":"2099-01-01","warn_days":30}},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null},"zero_frame":null}'),
	('d06805ace6c287c5', 60, '2026-12-20T07:56:01.281842Z', 'e7722a847eded0b15b933b1306d8c33743d5b111c030cd2755d58c13893e1999', 46, 'signal', 58, NULL, 's3', NULL, 'op 14', 'wall rising for 6 pieces', '{"rule":"trend","point":6}'),
	('d06805ace6c287c5', 61, '2026-12-20T07:56:01.282720Z', 'e29a9178915e238a18da38bc4c711e0cc3341f2e06cbb96d48149a99fe5451f1', 46, 'answered', NULL, 60, NULL, NULL, 'op 14', 'tool changed', NULL),
	('d06805ace6c287c5', 63, '2026-12-20T07:56:02.160987Z', 'b63c8b840c44c24491b3e53864b7d10c4fa141e17828f03b2b596b793aafb021', 62, 'imported', NULL, NULL, 'a355d94e5ce4cc9e52fbc775e40f687c5ff046af37ba79e172f686a76fbd010b', NULL, 'QE 2', NULL, '{"file":"in.csv","hints":{"encoding":null,"sheet":null,"decimal":null,"dates":null,"timezone":null}}'),
	('d06805ace6c287c5', 68, '2026-12-20T07:56:03.184770Z', 'ca067a393e505f8727c165ca88575858ff9351e6e2329c8f6ff660e671cb89b1', NULL, 'adjusted', NULL, NULL, 'MAIN', NULL, 'QE 2', 'delivery', '{"scheme":"ISO 13778 scheme 5: matrix, mixed shells","change":{"B":10}}'),
	('d06805ace6c287c5', 69, '2026-12-20T07:56:03.455460Z', '0abd132c3e308e22405eaf784350a48d1f0acb21713e05740375a6d92403be39', NULL, 'assembly', NULL, NULL, 'GAUGED', NULL, 'op 14', NULL, '{"assembly":{"name":"GAUGED","description":"","bearings":[{"name":"main","count":2,"scheme":{"name":"ISO 13778 scheme 5: matrix, mixed shells","clearance":{"lower":26000,"upper":50000},"housing":{"grades":[{"name":"A","range":{"lower":50000000,"upper":50006000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":50006000,"upper":50012000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":50012000,"upper":50018000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"journal":{"grades":[{"name":"A","range":{"lower":46000000,"upper":46006000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":46006000,"upper":46012000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":46012000,"upper":46018000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"wall":{"grades":[{"name":"A","range":{"lower":1972000,"upper":1978000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":1978000,"upper":1984000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":1984000,"upper":1990000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"swell":{"lower":0,"upper":0},"pairs":{"A":{"A":[["B","B"],["A","C"]],"B":[["A","B"]],"C":[["A","A"]]},"B":{"A":[["B","C"]],"B":[["B","B"],["A","C"]],"C":[["A","B"]]},"C":{"A":[["C","C"]],"B":[["B","C"]],"C":[["B","B"],["A","C"]]}},"difference":null,"bands":{},"top":"either","expansion":{}},"shells":"MAIN","housing":{"part":"BLOCK","description":"ISO 13778 scheme 5: matrix, mixed shells","characteristics":[{"name":"D_H","gauges":["wall","wall"],"limits":{"lower":50000000,"upper":50018000,"source":"ISO 13778 scheme 5: matrix, mixed shells"},"method":null,"hint":"Measure square to the split, without bearings.","plausible":null,"master":null,"guard":{"inside":0,"outside":0}}],"sorting":{"characteristic":"D_H","of":"housing","scheme":"ISO 13778 scheme 5: matrix, mixed shells","grading":{"grades":[{"name":"A","range":{"lower":50000000,"upper":50006000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":50006000,"upper":50012000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":50012000,"upper":50018000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"every_point":false,"shortest_supply":false},"expansion":null,"charting":{"subgroup":1,"rules":"western-electric","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[]},"journal":{"part":"CRANK","description":"ISO 13778 scheme 5: matrix, mixed shells","characteristics":[{"name":"D_J","gauges":["block"],"limits":{"lower":46000000,"upper":46018000,"source":"ISO 13778 scheme 5: matrix, mixed shells"},"method":null,"hint":"Find the journal''s largest diameter.","plausible":null,"master":null,"guard":{"inside":1645,"outside":1644}}],"sorting":{"characteristic":"D_J","of":"journal","scheme":"ISO 13778 scheme 5: matrix, mixed shells","grading":{"grades":[{"name":"A","range":{"lower":46000000,"upper":46006000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":46006000,"upper":46012000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":46012000,"upper":46018000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"every_point":false,"shortest_supply":false},"expansion":null,"charting":{"subgroup":1,"rules":"western-electric","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[]}}]},"station_name":"bench-1","software":"qcstation 0.1.0"}'),
	('d06805ace6c287c5', 70, '2026-12-20T07:56:03.460174Z', 'bd25f9bb8c2803d7e5e2e9ea5e4002471cb42517721c2129ff75416bd451443a', NULL, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"COM3","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"G-1","certificate":"C-7","due":"2099-01-01","warn_days":30}},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null},"zero_frame":null}'),
	('d06805ace6c287c5', 71, '2026-12-20T07:56:03.461166Z', 'b046c9099dbf3c8b9c77cbe46aaecb0452015ce3fa5061dc9a59d8fe35625ed1', NULL, 'gauged', NULL, 69, 'wall', 'E-1', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":1,"value":50030000,"verdict":"fail","source":"gauge","gauge":"wall","raw":"01A+0050.030\\r","setup":70}'),
	('d06805ace6c287c5', 72, '2026-12-20T07:56:03.462104Z', 'e381b5c781bd5fc452c4de5375a3f4bbe5eae2fbf3c3add1596e93e2eeedfd57', NULL, 'gauged', NULL, 69, 'wall', 'E-1', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":2,"value":50030000,"verdict":"fail","source":"gauge","gauge":"wall","raw":"01A+0050.030\\r","setup":70}'),
	('d06805ace6c287c5', 73, '2026-12-20T07:56:03.462674Z', '5e63181c3711d319223dff3afb2b74fdd9c501b0842df819293b45a7cd99132d', NULL, 'refused', NULL, 69, NULL, 'E-1', 'op 14', 'main 1: D_H point 1 high by 12 µm; D_H point 2 high by 12 µm.', NULL),
	('d06805ace6c287c5', 74, '2026-12-20T07:56:03.502943Z', 'c616b3d781f1f4e0da597cad8cd2cab325d0e85167e3ba395495be3f4ea626de', NULL, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"COM3","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"G-1","certificate":"C-7","due":"2099-01-01","warn_days":30}},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null},"zero_frame":null}'),
	('d06805ace6c287c5', 75, '2026-12-20T07:56:03.503135Z', 'd33dd1d4a069eeec520db216fc8cfb042b2468f2bc6b2e650ff3f69c44433c69', NULL, 'gauged', NULL, 69, 'wall', 'E-2', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":1,"value":50007000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.007\\r","setup":74}'),
	('d06805ace6c287c5', 76, '2026-12-20T07:56:03.504730Z', 'f74269340884bfecec0440ead0f4ae03c6dd5cb15df9da2f91bf1861f05a9512', NULL, 'gauged', NULL, 69, 'wall', 'E-2', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":2,"value":50008000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.008\\r","setup":74}'),
	('d06805ace6c287c5', 77, '2026-12-20T07:56:03.505511Z', '3237a2b34ec07754ab883e17c49b5270c1ce387095ec57bcfe5a1d43bada04c0', NULL, 'setup', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"gauge":{"name":"block","protocol":"mitutoyo-mux","port":"COM3","channel":2,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":2000,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30}},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null},"zero_frame":null}'),
	('d06805ace6c287c5', 78, '2026-12-20T07:56:03.505578Z', 'f58ae6e3b86ed324fe7e4f764f1dafa91248907d21be25ca6c2d59b8aa60939a', NULL, 'gauged', NULL, 69, 'block', 'E-2', 'op 14', NULL, '{"part":"CRANK","characteristic":"D_J","point":1,"value":46009000,"verdict":"pass","source":"gauge","gauge":"block","raw":"02A+0046.009\\r","setup":77}'),
	('d06805ace6c287c5', 79, '2026-12-20T07:56:03.512230Z', '83e9a6547a2fd447d82d00b9a793dac76ea689397293dc4786ea67f5818546a4', NULL, 'fitted', NULL, 69, 'MAIN', 'E-2', 'op 14', NULL, '{"position":"main 1","scheme":"ISO 13778 scheme 5: matrix, mixed shells","change":{"B":-2},"follows":"","assembly_hash":"0abd132c3e308e22405eaf784350a48d1f0acb21713e05740375a6d92403be39","housing":{"grade":"B","diameter":50007000,"readings":[{"part":"BLOCK","characteristic":"D_H","point":1,"value":50007000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.007\\r","setup":74},{"part":"BLOCK","characteristic":"D_H","point":2,"value":50008000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.008\\r","setup":74}]},"journal":{"grade":"B","diameter":46009000,"readings":[{"part":"CRANK","characteristic":"D_J","point":1,"value":46009000,"verdict":"pass","source":"gauge","gauge":"block","raw":"02A+0046.009\\r","setup":77}]},"pair":["B","B"],"choice":1,"clearance":{"lower":30000,"upper":42000}}'),
	('d06805ace6c287c5', 80, '2026-12-20T07:56:03.515344Z', '792f010f2359c258b372307c780aa66f9b64cdb952a2e8d0207f4005091ec00e', NULL, 'unfitted', NULL, 79, 'MAIN', 'E-2', 'op 14', 'redo', '{"position":"main 1","scheme":"ISO 13778 scheme 5: matrix, mixed shells","change":{"B":2},"follows":"83e9a6547a2fd447d82d00b9a793dac76ea689397293dc4786ea67f5818546a4"}'),
	('d06805ace6c287c5', 81, '2026-12-20T07:56:03.517537Z', '8a8de7700e563bf4947fa99f4e6501ad5eb5946fc31a6068d053f06bed8e5362', NULL, 'gauged', NULL, 69, 'wall', 'E-2', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":1,"value":50007000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.007\\r","setup":74}'),
	('d06805ace6c287c5', 82, '2026-12-20T07:56:03.518515Z', '0cf44c664b2c19603070eb4f216d2ea522619993bfba8420b54c9089809bf66e', NULL, 'gauged', NULL, 69, 'wall', 'E-2', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":2,"value":50008000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.008\\r","setup":74}'),
	('d06805ace6c287c5', 83, '2026-12-20T07:56:03.519477Z', '98e1481e334a2243fefe0003b9d3887a2bf327204fbc337c43183a1b07b0fbf4', NULL, 'gauged', NULL, 69, 'block', 'E-2', 'op 14', NULL, '{"part":"CRANK","characteristic":"D_J","point":1,"value":46009000,"verdict":"pass","source":"gauge","gauge":"block","raw":"02A+0046.009\\r","setup":77}'),
	('d06805ace6c287c5', 84, '2026-12-20T07:56:03.520341Z', 'bac8762f793b12a9d50f0d1b85dcd46187c3f44801e66d6d1289441a8fa12faf', NULL, 'fitted', NULL, 69, 'MAIN', 'E-2', 'op 14', NULL, '{"position":"main 1","scheme":"ISO 13778 scheme 5: matrix, mixed shells","change":{"B":-2},"follows":"792f010f2359c258b372307c780aa66f9b64cdb952a2e8d0207f4005091ec00e","assembly_hash":"0abd132c3e308e22405eaf784350a48d1f0acb21713e05740375a6d92403be39","housing":{"grade":"B","diameter":50007000,"readings":[{"part":"BLOCK","characteristic":"D_H","point":1,"value":50007000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.007\\r","setup":74},{"part":"BLOCK","characteristic":"D_H","point":2,"value":50008000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.008\\r","setup":74}]},"journal":{"grade":"B","diameter":46009000,"readings":[{"part":"CRANK","characteristic":"D_J","point":1,"value":46009000,"verdict":"pass","source":"gauge","gauge":"block","raw":"02A+0046.009\\r","setup":77}]},"pair":["B","B"],"choice":1,"clearance":{"lower":30000,"upper":42000}}'),
	('d06805ace6c287c5', 85, '2026-12-20T07:56:03.522401Z', '18c7f415063bcb02f299bfc90b26d65b78d8cbd927027c0cb5c65fbd28df225b', NULL, 'gauged', NULL, 69, 'wall', 'E-2', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":1,"value":50007000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.007\\r","setup":74}'),
	('d06805ace6c287c5', 86, '2026-12-20T07:56:03.523338Z', '107f328b68e04135723d4da9bef5be883902ac1897a0073012bc3ecd6c5454ca', NULL, 'gauged', NULL, 69, 'wall', 'E-2', 'op 14', NULL, '{"part":"BLOCK","characteristic":"D_H","point":2,"value":50008000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.008\\r","setup":74}'),
	('d06805ace6c287c5', 87, '2026-12-20T07:56:03.524245Z', '98a1c2451f0b747c8db858a8a42e440d87957107ba744f7bbb7baa0518f3338a', NULL, 'gauged', NULL, 69, 'block', 'E-2', 'op 14', NULL, '{"part":"CRANK","characteristic":"D_J","point":1,"value":46009000,"verdict":"pass","source":"gauge","gauge":"block","raw":"02A+0046.009\\r","setup":77}'),
	('d06805ace6c287c5', 88, '2026-12-20T07:56:03.525096Z', '7176c5d99745d5405d2afbfbd87b59b78adb29c975cec63deb7cfd83bf1055d1', NULL, 'fitted', NULL, 69, 'MAIN', 'E-2', 'op 14', NULL, '{"position":"main 2","scheme":"ISO 13778 scheme 5: matrix, mixed shells","change":{"B":-2},"follows":"bac8762f793b12a9d50f0d1b85dcd46187c3f44801e66d6d1289441a8fa12faf","assembly_hash":"0abd132c3e308e22405eaf784350a48d1f0acb21713e05740375a6d92403be39","housing":{"grade":"B","diameter":50007000,"readings":[{"part":"BLOCK","characteristic":"D_H","point":1,"value":50007000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.007\\r","setup":74},{"part":"BLOCK","characteristic":"D_H","point":2,"value":50008000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+0050.008\\r","setup":74}]},"journal":{"grade":"B","diameter":46009000,"readings":[{"part":"CRANK","characteristic":"D_J","point":1,"value":46009000,"verdict":"pass","source":"gauge","gauge":"block","raw":"02A+0046.009\\r","setup":77}]},"pair":["B","B"],"choice":1,"clearance":{"lower":30000,"upper":42000}}'),
	('d06805ace6c287c5', 89, '2026-12-20T07:56:03.569536Z', '137557894bd41f02934076b890876195f69b0d695f4b38ba5ff70af3560fd6da', NULL, 'study', NULL, NULL, 'wall', NULL, 'QE 2', NULL, '{"kind":"type1","plan":{"part":"MAIN","description":"ISO 13778 scheme 5: matrix, mixed shells","characteristics":[{"name":"s3","gauges":["wall"],"limits":{"lower":1972000,"upper":1990000,"source":"ISO 13778 scheme 5: matrix, mixed shells"},"method":null,"hint":"Measure the crown, at 90° to the split.","plausible":null,"master":null,"guard":{"inside":0,"outside":0}}],"sorting":{"characteristic":"s3","of":"wall","scheme":"ISO 13778 scheme 5: matrix, mixed shells","grading":{"grades":[{"name":"A","range":{"lower":1972000,"upper":1978000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":1978000,"upper":1984000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":1984000,"upper":1990000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"every_point":false,"shortest_supply":false},"expansion":null,"charting":{"subgroup":1,"rules":"western-electric","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[]},"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"COM3","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"G-1","certificate":"C-7","due":"2099-01-01","warn_days":30}},"turns":[{"part":"","appraiser":"","trial":1},{"part":"","appraiser":"","trial":2},{"part":"","appraiser":"","trial":3}],"tolerance":18000,"reference":1981000,"station_name":"bench-1","software":"qcstation 0.1.0"}'),
	('d06805ace6c287c5', 90, '2026-12-20T07:56:03.574924Z', 'e62ed388ab6980921dcc3c5fe5cfe3d4532bfe8386a201e8ab2138206b20de59', NULL, 'setup', NULL, NULL, 'wall', NULL, 'QE 2', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"COM3","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"G-1","certificate":"C-7","due":"2099-01-01","warn_days":30}},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null},"zero_frame":null}'),
	('d06805ace6c287c5', 91, '2026-12-20T07:56:03.575066Z', '91f302b270aa702a1c36b96d59a7b8fdff66264a202d350f07c397bf4c60ba57', NULL, 'gauged', 89, 89, 'wall', NULL, 'QE 2', NULL, '{"part":"MAIN","characteristic":"s3","point":1,"value":1981100,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+001.9811\\r","setup":90}'),
	('d06805ace6c287c5', 92, '2026-12-20T07:56:03.577228Z', 'db60379784d8ae6b41cc2b048b3426ca56a424dcdba52c5298609ce38476714e', NULL, 'gauged', 89, 89, 'wall', NULL, 'QE 2', NULL, '{"part":"MAIN","characteristic":"s3","point":1,"value":1981200,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+001.9812\\r","setup":90}'),
	('d06805ace6c287c5', 93, '2026-12-20T07:56:03.578258Z', '50c0959bf7b1d4645843c6e86311ce4008670fed80ecf0219de6976325b9af99', NULL, 'gauged', 89, 89, 'wall', NULL, 'QE 2', NULL, '{"part":"MAIN","characteristic":"s3","point":1,"value":1981000,"verdict":"pass","source":"gauge","gauge":"wall","raw":"01A+001.9810\\r","setup":90}'),
	('d06805ace6c287c5', 94, '2026-12-20T07:56:04.113570Z', 'e723691768e07a421e2e1a7ea558252fbe25d3f3b3565dfec28dcaa2f495af00', 1, 'closed', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL),
	('d06805ace6c287c5', 95, '2026-12-20T07:56:04.902190Z', 'b39f20c937a971c486b7ace9f918bada54e405acd6fdf71741a488daa293931e', 1, 'reopened', NULL, NULL, NULL, NULL, 'QE 2', 'recount', NULL),
	('d06805ace6c287c5', 96, '2026-12-20T07:56:05.633128Z', '01c6355912b30669faa0279585fb55af614a514b8f5d098f1fb069de5c9f3f83', 1, 'closed', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL),
	('d06805ace6c287c5', 97, '2026-12-20T07:56:05.636998Z', '1b91b03ac9d3feb5c07f72cfd93669c816d1182e3258dcf5b9ee20930e7a6a71', 1, 'released', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL),
	('d06805ace6c287c5', 98, '2026-12-20T07:56:06.378758Z', 'ba8780b16349acef226ede37ec2998af4647dfe47a26578b4979df0150016a3a', 25, 'closed', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL),
	('d06805ace6c287c5', 99, '2026-12-20T07:56:06.382780Z', '64647543fbc15388f555122216cb914776a4e791a23c361f2de5fa4d6cc2c51b', 25, 'rejected', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL);


--
-- Data for Name: head; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.head VALUES
	('d06805ace6c287c5', 99, '64647543fbc15388f555122216cb914776a4e791a23c361f2de5fa4d6cc2c51b');


--
-- Data for Name: piece; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.piece VALUES
	('d06805ace6c287c5', 6, '2026-12-20T07:56:01.091656Z', 'c88ef3e8ef999b2041b2edfdda6bbee0af49fe067c50a7d0fa26e255614c094d', 1, 3, '007', 'pass', 'B', 'yellow', NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 11, '2026-12-20T07:56:01.098910Z', '13aa63a3db367cf18f18914abbfbce4edeb94e996b03b07800546472155d9519', 1, 7, '1', 'pass', 'A', 'blue', NULL, 's3 point 1 low by 2 µm', NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 14, '2026-12-20T07:56:01.101182Z', 'c162e6ba270a01972f624d5f579239142e05fb3e3fe3a84159c9738cf4537232', 1, 12, '2', 'fail', NULL, NULL, 's3 point 1 high by 5 µm', NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 20, '2026-12-20T07:56:01.121062Z', 'c68a341b796497c61dff04381d7ae4a2e477dd3922586288f11b5090ffc4e4c1', 1, 17, '2', 'pass', 'C', 'white', NULL, NULL, NULL, 12, NULL, 'op 14'),
	('d06805ace6c287c5', 24, '2026-12-20T07:56:01.124680Z', '52b631cb26573f97329900cbfcea04ac4edbc267c19b1a3ce18b255aba340ccd', 1, 23, '', 'abandoned', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 33, '2026-12-20T07:56:01.195239Z', '96ee1ddfd24f75a029514233e704c752b502e2ebdb80da6f872660e2ee1690bb', 25, 29, '1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 37, '2026-12-20T07:56:01.197534Z', '90684bc53af2edb86456d8d5ececc4f77d0667ace86d2d0de6530a0e23af867e', 25, 34, '2', 'undecided', NULL, NULL, 'D_i_ch high by 0.067 µm, within the guard band', NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 41, '2026-12-20T07:56:01.199640Z', '237ec2f6ea4978348668175f9899b6fc42583695cfe2dec11ca988fd149b4333', 25, 38, '3', 'fail', NULL, NULL, 'burrs no-go', NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 49, '2026-12-20T07:56:01.274932Z', '93668e2a4f24f21d0f97365b4c286422505233e22a52565fe53faf8268da7359', 46, 48, '1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 51, '2026-12-20T07:56:01.276719Z', '2b720c653f780f9dd353639588ef3ed85e41e00a9789dae92179a4ff67e84b06', 46, 50, '2', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 53, '2026-12-20T07:56:01.278001Z', '4f1b077e2ff436c6b94761ca71a519fa776c0d6540cc093065bb4e85088f5dd5', 46, 52, '3', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 55, '2026-12-20T07:56:01.279087Z', '3700f49ed20637aa1c729ba8def3fdc3d8a54f28e707363b1a858baf83a8c77e', 46, 54, '4', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 57, '2026-12-20T07:56:01.280046Z', '4d525a12b096ee99b936f290b58301d5c8b36f564e53bedd178904a0c7394e83', 46, 56, '5', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 59, '2026-12-20T07:56:01.280946Z', 'acc68b380bea9ec5a9028d6dd81d19aad7803d6b36d54811f0eaf3a9890491bf', 46, 58, '6', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('d06805ace6c287c5', 65, '2026-12-20T07:56:02.183991Z', '8af9d8165a81d6006827802c7c62c924423fde8bfb1d71d69566bc4951d48a03', 62, 64, 'A1', 'pass', 'B', 'yellow', NULL, NULL, '{}', NULL, '2026-03-31T08:00:00.000000Z', 'QE 2'),
	('d06805ace6c287c5', 67, '2026-12-20T07:56:02.184567Z', '70444f671ddc18ee55f9bb9fd1f8f75d0b7ac920bbf7b060265677edb45ccdcf', 62, 66, 'A2', 'pass', 'A', 'blue', NULL, NULL, '{"B": 1}', NULL, '2026-03-31T08:01:00.000000Z', 'QE 2');


--
-- Data for Name: qcstation_format; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.qcstation_format VALUES
	(1);


--
-- Data for Name: reading; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.reading VALUES
	('d06805ace6c287c5', 3, '2026-12-20T07:56:01.085074Z', '7671b642fd7d4622fc84308e211efd67311a46a3373a6aedf64059a5cfe286cd', 1, 3, 's3', 1, 1977000, 'pass', 'gauge', 'wall', '01A+0001.977\r', 2, 'op 14'),
	('d06805ace6c287c5', 5, '2026-12-20T07:56:01.091338Z', '1956cf6b8848123c928554989fd765bcb363520b3c008522bb9eda8fd4f11093', 1, 3, 's3', 2, 1981000, 'pass', 'gauge', 'wall', '01A+0001.981\r', 2, 'op 14'),
	('d06805ace6c287c5', 7, '2026-12-20T07:56:01.095610Z', '584093b02389874bbb83e22845cb5943edfac41897b790847800863b0b43bd42', 1, 7, 's3', 1, 1999000, 'fail', 'gauge', 'wall', '01A+0001.999\r', 2, 'op 14'),
	('d06805ace6c287c5', 9, '2026-12-20T07:56:01.097686Z', '705933cd7b1645a778a8e4982958b3482371b5bc621ab31bcbf484152754aaeb', 1, 7, 's3', 1, 1970000, 'fail', 'gauge', 'wall', '01A+0001.970\r', 2, 'op 14'),
	('d06805ace6c287c5', 10, '2026-12-20T07:56:01.098724Z', 'c80f945a5be0c76d8ce88e0db75e8276f45d3ccb5a9bdef03178cb2419878b19', 1, 7, 's3', 2, 1975000, 'pass', 'gauge', 'wall', '01A+0001.975\r', 2, 'op 14'),
	('d06805ace6c287c5', 12, '2026-12-20T07:56:01.100077Z', 'ca2cef451f94ce13e6530ef905d8b3ab472e7366166cedec2bb838878291fca8', 1, 12, 's3', 1, 1995000, 'fail', 'gauge', 'wall', '01A+0001.995\r', 2, 'op 14'),
	('d06805ace6c287c5', 13, '2026-12-20T07:56:01.101015Z', '2a4466d2eed1907337103d522c3667d287104a083450ab8e1147229821544a31', 1, 12, 's3', 2, 1980000, 'pass', 'gauge', 'wall', '01A+0001.980\r', 2, 'op 14'),
	('d06805ace6c287c5', 17, '2026-12-20T07:56:01.119438Z', 'dd47f7a9f55caa25236ca97c9525b3adfc5d7e31107a0690220433341e5c4caf', 1, 17, 's3', 1, 1988000, 'pass', 'gauge', 'wall', '01A+0001.988\r', 2, 'op 14'),
	('d06805ace6c287c5', 19, '2026-12-20T07:56:01.120846Z', '0097a983837fba60c19f5b58798ceff3a364b4e931c908663725971855d8fad2', 1, 17, 's3', 2, 1987000, 'pass', 'gauge', 'wall', '01A+0001.987\r', 2, 'op 14'),
	('d06805ace6c287c5', 23, '2026-12-20T07:56:01.123937Z', '98d3ff9f2fd789233b76959b9ae15becbb283f3ded8b7584dd5736fe468334e0', 1, 23, 's3', 1, 500000, 'fail', 'gauge', 'wall', '01A+0000.500\r', 2, 'op 14'),
	('d06805ace6c287c5', 29, '2026-12-20T07:56:01.193347Z', '67ea13c4cbbe49d123d5ab51c80be5208e8c6cf00b61b1333f90fac8ce5dc075', 25, 29, 'D_i_ch', 1, 30022069, 'pass', 'gauge', 'block', '02A+0000.011\r', 28, 'op 14'),
	('d06805ace6c287c5', 31, '2026-12-20T07:56:01.194531Z', 'c6514f9a70083212c52af082fb1401897a31c91ba3d652dbd701de5a7fecd4f1', 25, 29, 'B', 1, 20098915, 'pass', 'typed', 'hand', '20.10', 30, 'op 14'),
	('d06805ace6c287c5', 32, '2026-12-20T07:56:01.195127Z', '933c253b281f2c211f789d797c741d495697eb644a04d079379ec19eb860edf3', 25, 29, 'burrs', 1, NULL, 'pass', 'typed', NULL, 'go', NULL, 'op 14'),
	('d06805ace6c287c5', 34, '2026-12-20T07:56:01.196341Z', '802401453d88c10188865675107b60b38c33059181088ef6ef9ae9405242408e', 25, 34, 'D_i_ch', 1, 30052067, 'undecided', 'gauge', 'block', '02A+0000.041\r', 28, 'op 14'),
	('d06805ace6c287c5', 35, '2026-12-20T07:56:01.196977Z', '15d08fc785245724dccb20f237adcb45a7df2fece567a76123a4627638c8e4fd', 25, 34, 'B', 1, 19998920, 'pass', 'typed', 'hand', '20,0', 30, 'op 14'),
	('d06805ace6c287c5', 36, '2026-12-20T07:56:01.197445Z', '4577c12eb017c1e5d53e6e5c740f5338d9a9cc217584c861a24827ba866289c5', 25, 34, 'burrs', 1, NULL, 'pass', 'typed', NULL, 'go', NULL, 'op 14'),
	('d06805ace6c287c5', 38, '2026-12-20T07:56:01.198401Z', '291de26bdf23f9dee752febc4effaa894b127b23ffad3ce8d2939641dd0d4b60', 25, 38, 'D_i_ch', 1, 30022069, 'pass', 'gauge', 'block', '02A+0000.011\r', 28, 'op 14'),
	('d06805ace6c287c5', 39, '2026-12-20T07:56:01.199062Z', '852b193badeb473e2b0a0a4ac22e5dccd6363075dca378954caddb1074f2a258', 25, 38, 'B', 1, 19998920, 'pass', 'typed', 'hand', '20.0', 30, 'op 14'),
	('d06805ace6c287c5', 40, '2026-12-20T07:56:01.199547Z', '8b51e830f22786630f8a218a6fe8f0b6fae4ec383a0787b2cab7a0b4b34486b7', 25, 38, 'burrs', 1, NULL, 'fail', 'typed', NULL, 'no-go', NULL, 'op 14'),
	('d06805ace6c287c5', 48, '2026-12-20T07:56:01.274726Z', '381d9e77be484c1a2a9e29f19dceb8d6a6bbfd63a7f8d1722f195de37a77056a', 46, 48, 's3', 1, 1990000, 'pass', 'gauge', 'wall', '01A+0001.990\r', 47, 'op 14'),
	('d06805ace6c287c5', 50, '2026-12-20T07:56:01.276573Z', '59b49adef7e778f92d77c91be9e5005bf8c892a8d084293288f6c0cf37168647', 46, 50, 's3', 1, 1991000, 'pass', 'gauge', 'wall', '01A+0001.991\r', 47, 'op 14'),
	('d06805ace6c287c5', 52, '2026-12-20T07:56:01.277887Z', '5e47620a5cea472985447e41b82a40aafcd8a15f6c6bac2f15cf6b33fdb55473', 46, 52, 's3', 1, 1992000, 'pass', 'gauge', 'wall', '01A+0001.992\r', 47, 'op 14'),
	('d06805ace6c287c5', 54, '2026-12-20T07:56:01.278993Z', '4b5228b4689984349dad61a0703a27cd6628fb8a6bc57f352cbd90485c26c762', 46, 54, 's3', 1, 1993000, 'pass', 'gauge', 'wall', '01A+0001.993\r', 47, 'op 14'),
	('d06805ace6c287c5', 56, '2026-12-20T07:56:01.279958Z', '8932a50241a47b48eb2bacc09db9cf4e0fe82dcfc231e2f21408394f3bc0d33a', 46, 56, 's3', 1, 1994000, 'pass', 'gauge', 'wall', '01A+0001.994\r', 47, 'op 14'),
	('d06805ace6c287c5', 58, '2026-12-20T07:56:01.280853Z', '9fbfbe6f77c36880c03dfe5337c58a853f46ae9d5935a06a65bbedf1198806b7', 46, 58, 's3', 1, 1995000, 'pass', 'gauge', 'wall', '01A+0001.995\r', 47, 'op 14'),
	('d06805ace6c287c5', 64, '2026-12-20T07:56:02.182599Z', 'edc3e14d71fb7f125ed1180164be66cc5d5ebf0e4b61e594fbda733cae582a6b', 62, 64, 's3', 1, 1980500, 'pass', 'imported', NULL, '1.9805 mm', NULL, 'QE 2'),
	('d06805ace6c287c5', 66, '2026-12-20T07:56:02.184351Z', '7c03e6a6e52eded36b0fbbfac056e71344d6243f32a668bfb0e0c946867e195c', 62, 66, 's3', 1, 1980500, 'pass', 'imported', NULL, '1.9805 mm', NULL, 'QE 2');


--
-- Name: batch batch_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batch
    ADD CONSTRAINT batch_pkey PRIMARY KEY (station, seq);


--
-- Name: event event_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.event
    ADD CONSTRAINT event_pkey PRIMARY KEY (station, seq);


--
-- Name: head head_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.head
    ADD CONSTRAINT head_pkey PRIMARY KEY (station);


--
-- Name: piece piece_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.piece
    ADD CONSTRAINT piece_pkey PRIMARY KEY (station, seq);


--
-- Name: qcstation_format qcstation_format_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.qcstation_format
    ADD CONSTRAINT qcstation_format_pkey PRIMARY KEY (version);


--
-- Name: reading reading_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.reading
    ADD CONSTRAINT reading_pkey PRIMARY KEY (station, seq);


--
-- Name: batch_by_name; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX batch_by_name ON public.batch USING btree (name, station);


--
-- Name: batch_by_part; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX batch_by_part ON public.batch USING btree (part);


--
-- Name: batch_by_time; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX batch_by_time ON public.batch USING btree ("time");


--
-- Name: event_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_batch ON public.event USING btree (batch, station, seq);


--
-- Name: event_by_serial; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_serial ON public.event USING btree (serial);


--
-- Name: event_by_subject; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_subject ON public.event USING btree (kind, subject, station, seq);


--
-- Name: piece_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX piece_by_batch ON public.piece USING btree (batch, station, seq);


--
-- Name: piece_by_serial; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX piece_by_serial ON public.piece USING btree (serial);


--
-- Name: reading_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX reading_by_batch ON public.reading USING btree (batch, station, seq);


--
-- Name: batch append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.batch FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: event append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.event FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: head append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON public.head FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: piece append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.piece FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: reading append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.reading FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: head forward_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER forward_only BEFORE UPDATE ON public.head FOR EACH ROW WHEN (((new.seq <= old.seq) OR (new.station <> old.station))) EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: event event_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.event
    ADD CONSTRAINT event_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: piece piece_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.piece
    ADD CONSTRAINT piece_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: reading reading_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.reading
    ADD CONSTRAINT reading_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- PostgreSQL database dump complete
--


